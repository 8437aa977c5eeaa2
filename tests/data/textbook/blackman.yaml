name: A chemostat with uptake that has a corner
equations:
  S: D*(S0 - S) - min(a*S, m)*x
  x: x*(min(a*S, m) - D)
equilibria: {W: [S0, 0], P: [+, +]}
claims:
  - {id: stable, stable: P, if: m > D}
  - {id: exists, exists: P, if: [m > D, a*S0 > D]}
  - {id: plateau, stable: P, expect: refuted}
  - {id: positive, invariant: positive}
  - {id: total, limsup: S + x, at_most: S0}
