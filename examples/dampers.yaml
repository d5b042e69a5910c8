# A yielding frame with a nonlinear viscous damper beside it: two laws in parallel.
version: 1
title: Frame with a viscous damper
structure:
  type: oscillator
  mass: 3.0e5
  dampingRatio: 0.02
  spring:
    - { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 2, yieldDisplacement: 0.06 }
    - { type: viscous-damper, coefficient: 3.0e5, exponent: 0.5 }
excitation: { type: kanai-tajimi, intensity: 0.03, omegaG: 15.7, zetaG: 0.6, dt: 0.02 }
response: { type: displacement }
event: { type: point-in-time, time: 8, thresholds: [0.05, 0.1, 0.15] }
methods:
  - { type: telm }
  - { type: auto }
