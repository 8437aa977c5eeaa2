name: Lotka-Volterra mutualism
equations:
  x: r*x*(1 - x + a*y)
  y: s*y*(1 - y + b*x)
equilibria: {E: [+, +]}
claims:
  - {id: exists, exists: E, iff: a*b < 1}
  - {id: bounded, bounded: all, expect: refuted}
  - {id: weak, bounded: all, if: a*b < 1}
  - {id: global, globally_stable: E}
  - {id: no-cycles, no_cycles: true}
  - {id: persists, persistent: true, if: a*b < 1}
