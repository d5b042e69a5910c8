# The six-storey building of the TELM literature, on storeys that are bilinear with a rounded corner.
version: 1
title: Six-storey building with smooth bilinear storeys
structure:
  type: shear-building
  rayleigh: { ratio: 0.05, modes: [1, 2] }
  storeys:
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 7.5e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 7.0e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 6.5e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 5.5e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 4.0e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
    - mass: 3.0e4
      spring: { type: smooth-bilinear, stiffness: 2.0e7, alpha: 0.1, yieldDisplacement: 0.01, sharpness: 5 }
excitation: { type: clough-penzien, intensity: 0.015, omegaG: 15, zetaG: 0.6, omegaF: 1.5, zetaF: 0.6, dt: 0.01 }
response: { type: drift, storey: 1 }
event: { type: point-in-time, time: 8, thresholds: [0.01, 0.02, 0.03] }
methods:
  - { type: telm }
  - { type: auto }
