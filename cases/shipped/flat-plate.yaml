# A turbulent flat plate at Re 5e6 per unit length, on a grid of NASA's Turbulence Modeling Resource (CC0)
# On this grid, CFL3D has a drag coefficient of 0.002826.
mesh: flatplate_137x97.su2.gz
fluid: { viscosity: 1/5e6 }
turbulence: kOmegaSST
boundaries:
  inlet: { type: inlet, velocity: [1, 0], turbulence: { k: 2.25e-7, omega: 125 } }
  outlet: { type: outlet }
  top: { type: outlet }
  symmetry: { type: symmetry }
  wall: { type: wall }
output:
  forces: { wall: { velocity: 1, area: 2 } }
  surfaces: [wall]
