# Lid-driven square cavity at Re 100, against Ghia's centrelines
mesh: { box: { size: [1, 1], cells: [128, 128] } }
fluid: { viscosity: 0.01 }                 # Re = 1 / viscosity
boundaries:
  ymax: { type: wall, velocity: [1, 0] }   # the lid
  "*": { type: wall }
output:
  probes: { centre: [0.5, 0.5] }
  lines:                                   # the report draws each reference on its line
    vertical:
      from: [0.5, 0]
      to: [0.5, 1]
      points: 129
      reference: { source: "Ghia, Ghia & Shin (1982), Re 100", file: ghia-re100-u.csv }
    horizontal:
      from: [0, 0.5]
      to: [1, 0.5]
      points: 129
      reference: { source: "Ghia, Ghia & Shin (1982), Re 100", file: ghia-re100-v.csv }
