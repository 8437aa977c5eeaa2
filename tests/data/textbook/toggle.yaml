name: Toggle switch
equations: {u: a/(1 + v^2) - u, v: a/(1 + u^2) - v}
equilibria: {E: [+, +]}
claims:
  - {id: three, count: 3, iff: a > 2}
  - {id: one, unique: E, iff: a <= 2}
  - {id: no-cycles, no_cycles: true}
  - {id: global, globally_stable: E, if: a < 2}
  - {id: edge, stable: E, given: a == 2}
  - {id: saddle, saddle: E, if: [a > 2, E.u == E.v]}
