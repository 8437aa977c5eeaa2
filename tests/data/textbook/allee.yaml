name: Strong Allee effect
equations:
  N: r*N*(N/A - 1)*(1 - N/K)
assume: [A < K]
equilibria: {Z: [0], T: [A], C: [K]}
claims:
  - {id: bistable, globally_stable: C, expect: refuted}
  - {id: above, globally_stable: C, within: N > A}
  - {id: below, globally_stable: Z, within: N < A}
  - {id: threshold, globally_stable: C, within: N >= A, expect: refuted}
  - {id: persists, persistent: true, expect: refuted}
  - {id: three, count: 3}
  - {id: cap, limsup: N, at_most: K}
  - {id: safe, invariant: N > A}
