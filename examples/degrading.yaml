# A structure that loses strength and stiffness as it dissipates energy. TELM is not meant for it, so the default
# method turns to subset simulation.
version: 1
title: Degrading oscillator
structure:
  type: oscillator
  mass: 3.0e5
  damping: 1.5e5
  spring:
    {
      type: bouc-wen,
      stiffness: 2.1e7,
      alpha: 0.1,
      n: 2,
      beta: 200,
      gamma: 200,
      deltaA: 1.0e-7,
      deltaNu: 4.0e-7,
      deltaEta: 4.0e-7,
    }
excitation: { type: kanai-tajimi, intensity: 0.02, omegaG: 15.7, zetaG: 0.6, dt: 0.02 }
response: { type: displacement }
event: { type: first-passage, time: 8, thresholds: [0.15, 0.2, 0.25] }
