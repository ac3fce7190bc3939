# A NACA 0012 airfoil at 10 degrees and Re 6e6, on a grid of NASA's Turbulence Modeling Resource (CC0)
# On a grid 16 times as large, CFL3D has a lift coefficient of 1.078 and a drag coefficient of 0.01236.
mesh: naca0012_225x65.su2.gz
fluid: { viscosity: 1/6e6 }
turbulence: kOmegaSST
boundaries:
  farfield: { type: freestream, velocity: [0.984808, 0.173648], turbulence: { k: 4e-7, omega: 267 } }
  airfoil: { type: wall }
output:
  forces:
    airfoil: { velocity: 1, area: 1, dragDirection: [0.984808, 0.173648], liftDirection: [-0.173648, 0.984808] }
  surfaces: [airfoil]
