name: Gompertz growth under treatment
equations:
  x: r*x*log(K/x) - d*x
equilibria: {P: [+]}
scenarios: {base: {values: {r: 1, K: 10, d: 0.5}, initial: {x: 1}}}
claims:
  - {id: formula, equilibrium: P, equals: [K*exp(-d/r)]}
  - {id: unique, unique: P}
  - {id: stable, stable: P}
  - {id: global, globally_stable: P}
  - {id: cap, limsup: x, at_most: K}
  - {id: value, equilibrium: P, scenario: base, equals: [6.065]}
  - {id: wrong, equilibrium: P, scenario: base, equals: [6.075], expect: refuted}
  - {id: orbit, converges: P, scenario: base}
