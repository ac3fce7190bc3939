# A sharp edge of dye carried across distorted triangles, with no diffusion
mesh: { box: { size: [1, 1], cells: [48, 48], shape: triangle, distortion: 0.3 } }
fluid: { viscosity: 0.01 }
scalars:
  dye: { diffusivity: 0 }          # the default scheme keeps it between 0 and 1
boundaries:
  xmin: { type: inlet, velocity: [1, 0.5], scalars: { dye: 1 } }
  ymin: { type: inlet, velocity: [1, 0.5], scalars: { dye: 0 } }
  "*": { type: outlet, pressure: 0 }
output:
  lines: { exit: { from: [1, 0], to: [1, 1], points: 101 } }
