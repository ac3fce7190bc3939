# Turbulent flow over a bump in a channel at Re 3e6, on a grid of NASA's Turbulence Modeling Resource (CC0)
# On this grid, CFL3D has a drag coefficient of 0.003678 and a lift coefficient of 0.02452.
mesh: bump_177x81.su2.gz
fluid: { viscosity: 1/3e6 }
turbulence: kOmegaSST
boundaries:
  inlet: { type: inlet, velocity: [1, 0], turbulence: { k: 2.25e-7, omega: 75 } }
  outlet: { type: outlet }
  symmetry: { type: symmetry }
  wall: { type: wall }
output:
  forces: { wall: { velocity: 1, area: 1.5 } }
  surfaces: [wall]
