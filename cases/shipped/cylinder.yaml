# Steady flow past a cylinder in a channel at Re 20 (Schäfer-Turek 2D-1), on a Gmsh mesh
# Expect cd 5.580, cl 0.0106, and a pressure drop of 0.1175 from front to back.
mesh: cylinder.msh.gz              # triangles, from bench/geometry/cylinder2d.geo
fluid: { viscosity: 0.001 }
boundaries:
  inlet: { type: inlet, velocity: ["4 * 0.3 * y * (0.41 - y) / 0.41^2", 0] }
  outlet: { type: outlet, pressure: 0 }
  "*": { type: wall }
output:
  probes: { front: [0.15, 0.2], back: [0.25, 0.2] }
  lines: { wake: { from: [0.25, 0.2], to: [1, 0.2], points: 101 } }
  forces: { cylinder: { velocity: 0.2, area: 0.1 } }   # the mean inflow speed and the diameter
