# An elastoplastic structure under one accelerogram. synthetic.AT2 is a sample of the motion in evolutionary.yaml, from
# "randvib synthesize examples/evolutionary.yaml --duration 20 --output examples/synthetic.AT2".
version: 1
title: Elastoplastic oscillator under a record
structure:
  type: oscillator
  mass: 3.0e5
  dampingRatio: 0.05
  spring: { type: bilinear, stiffness: 2.1e7, alpha: 0, yieldDisplacement: 0.04 }
excitation: { type: record, file: synthetic.AT2 }
response: { type: displacement }
methods:
  - { type: time-history }
  - { type: time-history, integrator: newmark-average, substeps: 4 }
