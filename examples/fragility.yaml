# The probability of passing each limit as the earthquake's amplitude is scaled. One design point gives a whole curve.
version: 1
title: Fragility of a Bouc–Wen oscillator
structure:
  type: oscillator
  mass: 3.0e5
  damping: 1.5e5
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 3, beta: 18.593, gamma: 18.593 }
excitation:
  type: kanai-tajimi
  intensity: 0.25
  omegaG: 15.7
  zetaG: 0.6
  dt: 0.02
  envelope: { type: amin-ang, riseTime: 2, decayStart: 8, decayRate: 0.5 }
response: { type: displacement }
event: { type: first-passage, time: 15, thresholds: [0.5, 0.75], scales: [0.75, 1, 1.25, 1.5, 2, 2.5, 3] }
methods:
  - { type: telm }
