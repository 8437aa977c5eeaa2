name: Ricker recruitment with a juvenile stage
equations:
  J: b*A*exp(-c*A) - (g + m)*J
  A: g*J - d*A
equilibria: {Z: [0, 0], P: [+, +]}
claims:
  - {id: exists, exists: P, iff: b*g > d*(g + m)}
  - {id: stable, stable: P}
  - {id: origin, stable: Z, if: b*g < d*(g + m)}
  - {id: no-cycles, no_cycles: true}
  - {id: bounded, bounded: all}
  - {id: global, globally_stable: P}
  - {id: dies, globally_stable: Z, if: b*g < d*(g + m)}
  - {id: never, unstable: P, expect: refuted}
