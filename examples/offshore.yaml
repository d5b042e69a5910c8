# A jack-up platform as one mass, in a JONSWAP sea, over ten minutes. The gain turns wave elevation into force.
version: 1
title: Platform in a JONSWAP sea
structure:
  type: oscillator
  mass: 1.2e7
  dampingRatio: 0.06
  spring: { type: bouc-wen, stiffness: 1.5e7, alpha: 0.2, n: 2, yieldDisplacement: 1.2 }
excitation: { type: jonswap, significantHeight: 10, peakPeriod: 12, gain: 1.2e6, dt: 0.25, cutoff: 3 }
response: { type: displacement }
event: { type: first-passage, from: 100, time: 700, thresholds: [1.5, 2, 2.5] }
methods:
  - { type: telm }
  - { type: auto }
