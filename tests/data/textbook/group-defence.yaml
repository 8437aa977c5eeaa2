name: Group defence
equations:
  x: r*x*(1 - x/K) - x*y/(a + x^2)
  y: y*(e*x/(a + x^2) - d)
equilibria: {E: [+, +], EK: [K, 0]}
claims:
  - {id: two, count: <= 2, of: E}
  - {id: unique, count: <= 1, of: E, expect: refuted}
  - {id: saddle, saddle: E, iff: E.x^2 > a}
  - {id: prey, globally_stable: EK, if: e^2 < 4*a*d^2}
  - {id: local-global, globally_stable: EK, if: e*K < d*(a + K^2), expect: refuted}
  - {id: absent, absent: E, if: e^2 < 4*a*d^2}
