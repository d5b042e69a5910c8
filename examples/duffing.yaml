# ẍ + 0.1 ẋ + x + x³ = w, with E[w(t) w(s)] = 0.2 δ(t − s). The stationary density of x is proportional to
# exp(−x²/2 − x⁴/4), so the right answers are known: σ = 0.68405, and the thresholds are 2σ, 3σ and 4σ, which are
# passed with probabilities 0.0163, 6.31e-5 and 4.15e-10.
version: 1
title: Duffing oscillator under a white-noise force
structure:
  type: oscillator
  mass: 1
  damping: 0.1
  spring: { type: duffing, stiffness: 1, cubic: 1 }
excitation: { type: white-noise, intensity: 0.031830989, dt: 0.1, appliesAs: force } # 0.2/2π
response: { type: displacement }
event: { type: point-in-time, time: stationary, thresholds: [1.3681, 2.05215, 2.7362] }
methods:
  - { type: gaussian-linearization }
  - { type: non-gaussian-linearization }
