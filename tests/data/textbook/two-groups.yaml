format: 1
name: SI epidemic in two groups
notes: The expected verdicts are model-labelled.
equations:
  S1: A1 - S1*(b11*I1 + b12*I2) - m1*S1
  I1: S1*(b11*I1 + b12*I2) - g1*I1
  S2: A2 - S2*(b21*I1 + b22*I2) - m2*S2
  I2: S2*(b21*I1 + b22*I2) - g2*I2
parameters: [A1, A2, b11, b12, b21, b22, m1, m2, g1, g2]
equilibria:
  E0: [+, 0, +, 0]
  E: [+, +, +, +]
claims:
  - {id: endemic-global, globally_stable: E, expect: verified}
  - {id: free-global, globally_stable: E0, if: stable(E0), expect: verified}
  - {id: each-group-alone, globally_stable: E0, if: b11*A1 < m1*g1 and b22*A2 < m2*g2, expect: refuted}
