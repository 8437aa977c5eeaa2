name: Hastings-Powell food chain
equations:
  x: x*(1 - x) - a1*x*y/(1 + b1*x)
  y: a1*x*y/(1 + b1*x) - a2*y*z/(1 + b2*y) - d1*y
  z: a2*y*z/(1 + b2*y) - d2*z
equilibria: {E1: [1, 0, 0], E2: [+, +, 0], E3: [+, +, +]}
scenarios:
  chaos: {values: {a1: 5, b1: 3, a2: 0.1, b2: 2, d1: 0.4, d2: 0.01}, initial: {x: 0.8, y: 0.2, z: 8}}
claims:
  - {id: bounded, bounded: all}
  - {id: stable, stable: E3, expect: refuted}
  - {id: no-cycles, no_cycles: true, expect: refuted}
  - {id: prey-global, globally_stable: E1, if: a1 < d1*(1 + b1)}
  - {id: unique, count: <= 1, of: E3, expect: refuted}
  - {id: unstable, unstable: E3, scenario: chaos}
  - {id: top-dies, persistent: [z], if: a2 < b2*d2, expect: refuted}
