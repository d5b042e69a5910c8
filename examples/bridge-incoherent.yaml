# A three-span deck on two yielding piers and two abutments, seen across its axis. The degrees of freedom are the deck
# at each pier; the last four columns are the supports: abutment, pier, pier, abutment.
# Each support moves independently of the others.
version: 1
title: "Bridge: totally incoherent motion"
structure:
  type: matrices
  mass: [8.0e5, 8.0e5]
  supports: 4
  rayleigh: { ratio: 0.05 }
  elements:
    - deformation: [1, 0, 0, -1, 0, 0]
      spring: &pier { type: bouc-wen, stiffness: 6.0e7, alpha: 0.1, n: 2, yieldDisplacement: 0.05 }
    - { deformation: [0, 1, 0, 0, -1, 0], spring: *pier }
    # The deck bends over each pier.
    - deformation: [-2, 1, 1, 0, 0, 0]
      spring: &deck { type: linear, stiffness: 1.0e7 }
    - { deformation: [1, -2, 0, 0, 0, 1], spring: *deck }
excitation:
  type: clough-penzien
  intensity: 0.015
  omegaG: 15
  zetaG: 0.6
  omegaF: 1.5
  zetaF: 0.6
  dt: 0.02
  cutoff: 50
  supports:
    - { position: 0 }
    - { position: 60 }
    - { position: 120 }
    - { position: 180 }
  coherency: { incoherence: total }
response: { type: drift, element: 1 }
event: { type: point-in-time, time: 8, thresholds: [0.04, 0.06, 0.08] }
methods:
  - { type: telm }
  - { type: auto }
