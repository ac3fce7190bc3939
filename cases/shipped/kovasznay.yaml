# Kovasznay's exact wake behind a grid at Re 40, on triangles
# It decays as exp(L x), where L = Re / 2 - sqrt(Re^2 / 4 + 4 pi^2) = -0.963740544196.
mesh: { box: { origin: [-0.5, -0.5], size: [1.5, 2], cells: [48, 64], shape: triangle } }
fluid: { viscosity: 1/40 }
exact:                             # the summary gives the error against this
  velocity: &wake
    - 1 - exp(-0.963740544196 * x) * cos(2 * pi * y)
    - -0.963740544196 / (2 * pi) * exp(-0.963740544196 * x) * sin(2 * pi * y)
boundaries:
  "*": { type: inlet, velocity: *wake }   # an inlet fixes the velocity, whichever way it points
output:
  lines: { across: { from: [0, -0.5], to: [0, 1.5], points: 101 } }
