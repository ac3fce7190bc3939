# Uniform inflow developing into plane Poiseuille flow at Re 50
# Downstream, u = 6 y (1 - y) and the pressure falls by 12 * viscosity per unit length.
mesh: { box: { size: [10, 1], cells: [160, 40] } }
fluid: { viscosity: 0.02 }
boundaries:
  xmin: { type: inlet, velocity: [1, 0] }
  xmax: { type: outlet, pressure: 0 }
  "*": { type: wall }
output:
  probes: { upstream: [7, 0.5], downstream: [9, 0.5] }
  lines:
    profile: { from: [8, 0], to: [8, 1], points: 41 }
    axis: { from: [0, 0.5], to: [10, 0.5], points: 101 }
