# y′ = y − y³ + w, with E[w(t) w(s)] = δ(t − s). The stationary density is proportional to exp(y² − y⁴/2): it has two
# humps, and σ = 0.94523. Gaussian linearization is 17% short of that.
version: 1
title: Diffusion in a double well
structure:
  type: first-order
  drift:
    - [{ coefficient: 1, powers: [1] }, { coefficient: -1, powers: [3] }]
  influence: [1]
excitation: { type: white-noise, intensity: 0.159154943, dt: 0.01, appliesAs: force } # 1/2π
response: { type: state, state: 1 }
event: { type: point-in-time, time: stationary, thresholds: [1, 1.5, 2] }
methods:
  - { type: gaussian-linearization }
  - { type: non-gaussian-linearization }
