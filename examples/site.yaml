# Random rock motion, carried up through two layers of soil to the structure.
version: 1
title: Oscillator on layered soil
structure:
  type: oscillator
  mass: 3.0e5
  dampingRatio: 0.05
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 2, yieldDisplacement: 0.06 }
excitation:
  type: clough-penzien
  intensity: 0.004
  omegaG: 25
  zetaG: 0.6
  omegaF: 1.5
  zetaF: 0.6
  dt: 0.02
  cutoff: 80
  site:
    layers:
      - { thickness: 10, shearVelocity: 180, density: 1800, dampingRatio: 0.05 }
      - { thickness: 25, shearVelocity: 320, density: 1950, dampingRatio: 0.03 }
    rock: { shearVelocity: 900, density: 2300, dampingRatio: 0.01 }
response: { type: displacement }
event: { type: point-in-time, time: 10, thresholds: [0.05, 0.08, 0.11] }
methods:
  - { type: telm }
  - { type: auto }
