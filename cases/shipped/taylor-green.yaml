# Taylor-Green vortices that decay as they drift through a periodic square, against the exact flow
mesh: { box: { size: [2 * pi, 2 * pi], cells: [64, 64] } }
fluid: { viscosity: 0.05 }         # they decay as exp(-2 viscosity t)
exact:
  velocity: &vortices
    - 1 - cos(x - t) * sin(y) * exp(-0.1 * t)
    - sin(x - t) * cos(y) * exp(-0.1 * t)
initial:
  velocity: *vortices
  pressure: -(cos(2 * x) + cos(2 * y)) / 4
boundaries:
  xmin: { type: periodic, with: xmax }
  ymin: { type: periodic, with: ymax }
time: { end: 1, step: 0.01 }
output:
  probes: { fixed: [1, 1] }
