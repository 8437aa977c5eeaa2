format: 1
name: Latent infection with fast progression and relapse
notes: The expected verdicts are model-labelled.
equations:
  S: A - b*S*I - mu*S
  L: (1 - p)*b*S*I - (k + mu)*L + r*I
  I: p*b*S*I + k*L - (mu + d + r)*I
parameters: [A, b, mu, p, k, r, d]
assume: [p < 1]
define:
  R: b*A*(p*mu + k)/(mu*((k + mu)*(mu + d) + r*mu))
equilibria:
  E0: [A/mu, 0, 0]
  E: [+, +, +]
claims:
  - {id: threshold, unstable: E0, iff: R > 1, expect: verified}
  - {id: threshold-at-equality, unstable: E0, if: R >= 1, expect: refuted}
  - {id: endemic-global, globally_stable: E, expect: verified}
