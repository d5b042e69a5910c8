# Whether the oscillator passes a displacement at any time in ten seconds of shaking, in either direction.
version: 1
title: First passage of a Bouc–Wen oscillator
structure:
  type: oscillator
  mass: 3.0e5
  damping: 1.5e5
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 3, beta: 18.593, gamma: 18.593 }
excitation: { type: white-noise, intensity: 1, dt: 0.02 }
response: { type: displacement }
event: { type: first-passage, time: 10, thresholds: [0.6, 0.9, 1.2, 1.5] }
methods:
  - { type: telm }
  - { type: auto }
