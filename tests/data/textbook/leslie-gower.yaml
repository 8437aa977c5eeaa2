name: Leslie-Gower with an alternative food
equations:
  x: x*(r - b*x - a*y)
  y: y*(s - c*y/(x + k))
equilibria: {E: [+, +], P: [0, +]}
claims:
  - {id: exists, exists: E, iff: r*c > a*s*k}
  - {id: global, globally_stable: E}
  - {id: predator-only, globally_stable: P, if: r*c < a*s*k}
  - {id: bounded, bounded: all}
  - {id: predator, limsup: y, at_most: s*(r/b + k)/c}
  - {id: persists, persistent: true, iff: r*c > a*s*k}
