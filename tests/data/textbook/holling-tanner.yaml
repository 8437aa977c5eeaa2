name: Holling-Tanner
equations:
  x: x*(1 - x) - x*y/(a + x)
  y: y*(d - b*y/x)
equilibria: {E: [+, +]}
claims:
  - {id: unique, unique: E}
  - {id: always, stable: E, expect: refuted}
  - {id: local, stable: E, if: a >= 1}
  - {id: no-cycles, no_cycles: true, if: a >= 1}
  - {id: cycles, no_cycles: true, expect: refuted}
  - {id: prey, limsup: x, at_most: 1}
