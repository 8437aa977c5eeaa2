name: Theta-logistic growth with fishing
equations: {N: r*N*(1 - (N/K)^th) - F*N}
equilibria: {Z: [0], P: [+]}
claims:
  - {id: stable, stable: P}
  - {id: exists, exists: P, iff: F < r}
  - {id: formula, equilibrium: P, equals: [K*(1 - F/r)^(1/th)]}
  - {id: global, globally_stable: P}
  - {id: collapse, stable: Z, if: F > r}
  - {id: cap, limsup: N, at_most: K}
  - {id: slope, eigenvalues: P, equals: [-th*(r - F)]}
