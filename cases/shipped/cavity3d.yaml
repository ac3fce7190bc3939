# Lid-driven cube at Re 1000, against Albensoeder & Kuhlmann's centrelines
mesh: { box: { size: [1, 1, 1], cells: [64, 64, 64] } }
fluid: { viscosity: 0.001 }                   # Re = 1 / viscosity
boundaries:
  ymax: { type: wall, velocity: [1, 0, 0] }   # the lid
  "*": { type: wall }
solver: { convection: linear }
output:
  probes: { centre: [0.5, 0.5, 0.5] }
  lines:
    vertical:
      from: [0.5, 0, 0.5]
      to: [0.5, 1, 0.5]
      points: 129
      reference: { source: "Albensoeder & Kuhlmann (2005), Re 1000", file: albensoeder-re1000-u.csv }
    horizontal:
      from: [0, 0.5, 0.5]
      to: [1, 0.5, 0.5]
      points: 129
      reference: { source: "Albensoeder & Kuhlmann (2005), Re 1000", file: albensoeder-re1000-v.csv }
