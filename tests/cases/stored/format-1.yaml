# format-1.bin is this case's checkpoint at t = 0.2, in format 1. It holds every kind of state. Never write it anew.
# format-1-laminar.bin is the same with no turbulence and a viscosity of 0.1.
mesh: { box: { size: [2, 1], cells: [6, 4] } }
fluid: { viscosity: 1e-3 }
turbulence: kOmegaSST
scalars: { T: { diffusivity: 0.01, initial: 300 } }
boundaries:
  xmin: { type: inlet, velocity: [1, 0], scalars: { T: 310 } }
  xmax: { type: outlet, pressure: 5 }
  "*": { type: wall }
time: { end: 0.2, step: 0.05, averageFrom: 0.1 }
solver: { tolerance: 1e-8, maxIterations: 50 }
output: { report: false }
