# A given flow rate developing in a square duct at Re 20
# Downstream, the speed on the axis is 2.096 and the pressure falls by 28.45 * viscosity per unit length.
mesh: { box: { size: [6, 1, 1], cells: [36, 40, 40] } }
fluid: { viscosity: 0.05 }
boundaries:
  xmin: { type: inlet, flowRate: 1 }
  xmax: { type: outlet, pressure: 0 }
  "*": { type: wall }
output:
  probes: { upstream: [4, 0.5, 0.5], downstream: [5, 0.5, 0.5] }
  lines:
    profile: { from: [4.5, 0, 0.5], to: [4.5, 1, 0.5], points: 41 }
    axis: { from: [0, 0.5, 0.5], to: [6, 0.5, 0.5], points: 61 }
