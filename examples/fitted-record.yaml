# From an accelerogram to a tail probability: a random motion is fitted to the record, and drives the structure.
version: 1
title: Random motion fitted to a record
structure:
  type: oscillator
  mass: 3.0e5
  dampingRatio: 0.05
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 2, yieldDisplacement: 0.06 }
excitation: { type: fitted-record, file: synthetic.AT2 }
response: { type: displacement }
event: { type: first-passage, time: 16, thresholds: [0.1, 0.15, 0.2] }
methods:
  - { type: telm }
  - { type: auto }
