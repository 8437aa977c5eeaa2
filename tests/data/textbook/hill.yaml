name: Negative feedback with any Hill exponent
equations:
  x: a/(1 + y^n) - b*x
  y: c*x - d*y
equilibria: {P: [+, +]}
claims:
  - {id: stable, stable: P}
  - {id: no-cycles, no_cycles: true}
  - {id: bounded, limsup: x, at_most: a/b}
  - {id: at-most-one, count: <= 1, of: P}
  - {id: node, holds: trace(P)^2 > 4*det(P), expect: refuted}
