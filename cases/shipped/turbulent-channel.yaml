# Half of a turbulent plane channel at Re_tau 395 with k-omega SST, against Moser, Kim & Mansour's DNS
# The friction velocity is 1, so Ux is U+. The flow rate, which is the bulk U+, is 17.55 in the DNS.
mesh: { box: { size: [1, 1], cells: [4, 40], grading: [1, 14] } }   # the first cell's centre is at y+ 1
fluid: { viscosity: 1/395 }
turbulence: kOmegaSST
bodyForce: [1, 0]
boundaries:
  xmin: { type: periodic, with: xmax }
  ymin: { type: wall }
  ymax: { type: symmetry }
output:
  lines:
    profile:
      from: [0.5, 0]
      to: [0.5, 1]
      points: 401
      reference: { source: "Moser, Kim & Mansour (1999)", file: moser-retau395.csv }
