# A yielding oscillator under white-noise ground acceleration: the standard example of the TELM literature.
version: 1
title: Bouc–Wen oscillator under white noise
structure:
  type: oscillator
  mass: 3.0e5 # kg
  damping: 1.5e5 # N s/m
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 3, beta: 18.593, gamma: 18.593 }
excitation: { type: white-noise, intensity: 1, dt: 0.02 }
response: { type: displacement }
event: { type: point-in-time, time: 12, thresholds: [0.3, 0.6, 0.9, 1.2, 1.5] }
methods:
  - { type: telm }
  - { type: auto }
