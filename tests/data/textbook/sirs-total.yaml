name: SIRS in a closed population
equations: {S: -b*S*I + w*R, I: b*S*I - g*I, R: g*I - w*R}
totals: [S + I + R == N]
equilibria: {Free: [+, 0, 0], Endemic: [+, +, +]}
claims:
  - {id: global, globally_stable: Endemic}
  - {id: free, globally_stable: Free, iff: b*N <= g}
  - {id: dulac, dulac: 1/I}
  - {id: spectrum, eigenvalues: Free, equals: [-w, b*N - g]}
  - {id: count, count: 2, iff: b*N > g}
  - {id: persists, persistent: [I], if: b*N > g}
  - {id: r0, r0: Free, infected: [I], new_infections: [b*S*I], equals: b*N/g}
  - {id: wrong, stable: Free, expect: refuted}
