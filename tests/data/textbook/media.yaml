name: SIS whose transmission falls with prevalence
equations:
  I: b*exp(-m*I)*I*(1 - I) - g*I
equilibria: {Z: [0], P: [+]}
scenarios: {base: {values: {b: 3, m: 1, g: 1}, initial: {I: 0.1}}}
claims:
  - {id: stable, stable: P}
  - {id: needs, exists: P, only_if: b > g}
  - {id: exists, exists: P, if: b > g}
  - {id: base, stable: P, scenario: base}
  - {id: value, equilibrium: P, scenario: base, equals: [0.468]}
  - {id: wrong, equilibrium: P, scenario: base, equals: [0.478], expect: refuted}
  - {id: orbit, converges: P, scenario: base}
