# A stiff, early-yielding oscillator under stationary motion made of sines and cosines, as in the GM-ELM literature.
version: 1
title: Stationary crossing rate, in the frequency domain
structure:
  type: oscillator
  mass: 3.0e5
  damping: 1.5e5
  spring: { type: bouc-wen, stiffness: 2.0e8, alpha: 0.1, n: 3, yieldDisplacement: 0.003 }
excitation:
  type: clough-penzien
  intensity: 0.004
  omegaG: 15
  zetaG: 0.6
  omegaF: 1.5
  zetaF: 0.6
  dt: 0.01
  discretization: frequency
  cutoff: 157.08
  frequencies: 1000
response: { type: displacement }
event: { type: crossing-rate, time: stationary, thresholds: [0.005, 0.01, 0.015, 0.02] }
methods:
  - { type: telm }
  - { type: auto }
