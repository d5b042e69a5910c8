# A reactor containment on hysteretic soil: 8 degrees of freedom, 3 soil forces and a 2-state ground filter, 21 states.
# This is a STAND-IN for the example in Pradlwarter's paper, whose matrices and soil curves are not available. The
# numbers are invented, so the results cannot be compared with the paper's. Units: MN, m, s and 1000 t.
#
# Degrees of freedom: 1 sway of the foundation; 2 and 3 rocking of the outer shell and of the inner structure;
# 4 to 6 the outer shell; 7 and 8 the inner structure.
version: 1
title: Containment on hysteretic soil (a stand-in)
structure:
  type: matrices
  mass: [4, 400, 300, 1, 1, 0.8, 2.5, 2]
  influence: [1, 0, 0, 1, 1, 1, 1, 1]
  # The structure, and a quarter of the soil's stiffness in parallel with its hysteresis so that it cannot drift away.
  stiffness:
    - [19000, 90000, 144000, -6000, 0, 0, -12000, 0]
    - [90000, 3495000, -20000, -15000, -15000, -60000, 0, 0]
    - [144000, -20000, 3119000, 0, 0, 0, -36000, -108000]
    - [-6000, -15000, 0, 11000, -5000, 0, 0, 0]
    - [0, -15000, 0, -5000, 9000, -4000, 0, 0]
    - [0, -60000, 0, 0, -4000, 4000, 0, 0]
    - [-12000, 0, -36000, 0, 0, 0, 21000, -9000]
    - [0, 0, -108000, 0, 0, 0, -9000, 9000]
  # 0.001 s times the structure's stiffness, and 0.004 s times the soil's.
  damping:
    - [34, 90, 144, -6, 0, 0, -12, 0]
    - [90, 4995, -20, -15, -15, -60, 0, 0]
    - [144, -20, 4244, 0, 0, 0, -36, -108]
    - [-6, -15, 0, 11, -5, 0, 0, 0]
    - [0, -15, 0, -5, 9, -4, 0, 0]
    - [0, -60, 0, 0, -4, 4, 0, 0]
    - [-12, 0, -36, 0, 0, 0, 21, -9]
    - [0, 0, -108, 0, 0, 0, -9, 9]
  elements:
    - deformation: [1, 0, 0, 0, 0, 0, 0, 0]
      spring: { type: soil-hysteresis, stiffness: 4000, referenceForce: 25.6, loading: 1.8, unloading: 2 }
    - deformation: [0, 1, 0, 0, 0, 0, 0, 0]
      spring: { type: soil-hysteresis, stiffness: 400000, referenceForce: 391.4, loading: 0.5, unloading: 1 }
    - deformation: [0, 0, 1, 0, 0, 0, 0, 0]
      spring: { type: soil-hysteresis, stiffness: 300000, referenceForce: 441.3, loading: 0.6, unloading: 1 }
# A ground acceleration with a standard deviation of 1.2 m/s².
excitation: { type: kanai-tajimi, intensity: 0.005055, omegaG: 28.9, zetaG: 0.18, dt: 0.005 }
# The top of the outer shell.
response: { type: displacement, dof: 6 }
event: { type: point-in-time, time: stationary, thresholds: [0.02, 0.04, 0.06] }
methods:
  - { type: gaussian-linearization }
  - { type: non-gaussian-linearization }
