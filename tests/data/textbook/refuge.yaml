format: 1
name: Rosenzweig-MacArthur with a refuge
notes: >-
  The names are such that factoring gives the denominator a negative sign. The expected verdicts are model-labelled.
equations:
  N: r*N*(1 - N/K) - w*(1 - A)*N*P/(m + (1 - A)*N)
  P: b*w*(1 - A)*N*P/(m + (1 - A)*N) - c*P
parameters: [r, K, w, A, m, b, c]
assume: [A < 1]
equilibria:
  E: [+, +]
claims:
  - id: global
    globally_stable: E
    if: 2*E.N > K - m/(1 - A)
    expect: verified
