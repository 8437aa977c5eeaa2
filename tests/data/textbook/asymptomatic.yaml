format: 1
name: SEAIR epidemic with an asymptomatic class
notes: The expected verdicts are model-labelled.
equations:
  S: L - (b1*A + b2*I)*S - mu*S
  E: (b1*A + b2*I)*S - (k + mu)*E
  A: p*k*E - (g1 + mu)*A
  I: (1 - p)*k*E - (g2 + mu + d)*I
  R: g1*A + g2*I - mu*R
parameters: [L, b1, b2, mu, k, p, g1, g2, d]
assume: [p < 1]
equilibria:
  E1: [+, +, +, +, +]
claims:
  - {id: endemic-local, stable: E1, expect: verified}
