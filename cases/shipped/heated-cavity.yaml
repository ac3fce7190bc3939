# Natural convection of air in a square heated from the side, at Ra 1e5
# The Nusselt number, a wall's flux of T over the diffusivity, is 4.519: de Vahl Davis (1983).
mesh: { box: { size: [1, 1], cells: [96, 96], grading: [{ ends: 4 }, { ends: 4 }] } }   # finer at the walls
fluid: { viscosity: sqrt(0.71 / 1e5) }                 # sqrt(Pr / Ra)
scalars:
  T: { diffusivity: 1 / sqrt(0.71 * 1e5) }             # 1 / sqrt(Pr Ra)
buoyancy: { scalar: T, gravity: [0, -1], expansion: 1, reference: 0 }
boundaries:
  xmin: { type: wall, scalars: { T: 0.5 } }
  xmax: { type: wall, scalars: { T: -0.5 } }
  "*": { type: wall }                                  # insulated
output:
  lines: { across: { from: [0, 0.5], to: [1, 0.5], points: 201 } }
