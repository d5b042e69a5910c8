# An earthquake that builds up, dies away, and loses its high frequencies as it goes. One system, found at the critical
# time, gives the statistics of the whole motion. Add "times: [4, 7, 10]" to the method for a system at each of those.
version: 1
title: Evolutionary TELM under a drifting filter
structure:
  type: oscillator
  mass: 3.0e5
  dampingRatio: 0.05
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 2, yieldDisplacement: 0.06 }
excitation:
  type: drifting-filter
  omegaMid: 18
  omegaSlope: -0.5
  zetaG: 0.5
  omegaF: 1.2
  dt: 0.02
  envelope: { type: gamma, significantDuration: 9, midTime: 6, ariasIntensity: 1.5 }
response: { type: displacement }
event: { type: first-passage, time: 16, thresholds: [0.1, 0.15, 0.2] }
methods:
  - { type: telm }
  - { type: auto }
