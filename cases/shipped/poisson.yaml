# The pressure equation alone, -laplacian(p) = source, against an exact field
mesh: { box: { size: [1, 1], cells: [64, 64] } }   # try shape: triangle, or distortion: 0.3
poisson:
  source: 2 * pi^2 * sin(pi * x) * sin(pi * y)
  exact: sin(pi * x) * sin(pi * y)                 # the summary gives the error against this
boundaries:
  "*": { type: value, value: 0 }                   # or type: gradient, along the outward normal
output:
  lines: { diagonal: { from: [0, 0], to: [1, 1], points: 101 } }
