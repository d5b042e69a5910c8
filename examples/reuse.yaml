# TELM-WN: systems identified under white noise, and then applied to the site's own spectrum.
version: 1
title: Tail-equivalent systems reused under another spectrum
structure:
  type: oscillator
  mass: 3.0e5
  damping: 1.5e5
  spring: { type: bouc-wen, stiffness: 2.1e7, alpha: 0.1, n: 3, beta: 18.593, gamma: 18.593 }
excitation: { type: kanai-tajimi, intensity: 0.7, omegaG: 15.7, zetaG: 0.6, dt: 0.02 }
response: { type: displacement }
event: { type: point-in-time, time: 12, thresholds: [0.3, 0.6, 0.9, 1.2] }
methods:
  - type: telm
    identifyUnder: { type: white-noise, intensity: 1, dt: 0.02 }
  - { type: telm }
  - { type: auto }
