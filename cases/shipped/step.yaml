# Gartling's backward-facing step at Re 800
# The flow reattaches to the floor at x = 6.10: Gartling (1990), Int. J. Numer. Meth. Fluids 11, 953-967.
mesh:
  box: { origin: [0, -0.5], size: [30, 1], cells: [400, 80], grading: [6, 1] }   # the last cell is 6 times the first
fluid: { viscosity: 1/800 }
boundaries:
  xmin: { type: inlet, velocity: ["max(0, 24 * y * (0.5 - y))", 0] }   # at rest below y = 0: the face of the step
  xmax: { type: outlet, pressure: 0 }
  "*": { type: wall }
output:
  lines:                             # just off the walls, Ux changes sign where the flow separates or reattaches
    floor: { from: [0, -0.499], to: [15, -0.499], points: 601 }
    ceiling: { from: [0, 0.499], to: [15, 0.499], points: 601 }
