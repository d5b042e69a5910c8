# One storey, 12 m by 8 m, with a frame on each side. The stiffer frames make it twist. The degrees of freedom are the
# two translations and the rotation; independent motions shake it along x and along y.
version: 1
title: Eccentric building shaken in two directions
structure:
  type: matrices
  mass: [2.0e5, 2.0e5, 3.5e6]
  rayleigh: { ratio: 0.05, modes: [1, 3] }
  elements:
    - deformation: [1, 0, -4]
      spring: { type: bouc-wen, stiffness: 1.0e7, alpha: 0.1, n: 2, yieldDisplacement: 0.03 }
    - deformation: [1, 0, 4]
      spring: { type: bouc-wen, stiffness: 2.0e7, alpha: 0.1, n: 2, yieldDisplacement: 0.03 }
    - deformation: [0, 1, 6]
      spring: { type: bouc-wen, stiffness: 1.0e7, alpha: 0.1, n: 2, yieldDisplacement: 0.03 }
    - deformation: [0, 1, -6]
      spring: { type: bouc-wen, stiffness: 2.2e7, alpha: 0.1, n: 2, yieldDisplacement: 0.03 }
  influence:
    - [1, 0, 0]
    - [0, 1, 0]
excitation:
  type: components
  components:
    - { type: kanai-tajimi, intensity: 0.012, omegaG: 15.7, zetaG: 0.6, dt: 0.02 }
    - { type: kanai-tajimi, intensity: 0.009, omegaG: 15.7, zetaG: 0.6, dt: 0.02 }
response: { type: drift, element: 1 }
event: { type: point-in-time, time: 8, thresholds: [0.03, 0.06, 0.09] }
methods:
  - { type: telm }
  - { type: auto }
