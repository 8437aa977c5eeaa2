name: Predator and prey with fear
equations:
  u: r*u/(1 + k*v) - d*u - a*u^2 - p*u*v
  v: c*p*u*v - m*v
equilibria: {O: [0, 0], K: [+, 0], E: [+, +]}
claims:
  - {id: extinct, globally_stable: O, iff: r <= d}
  - {id: unique, unique: E, iff: c*p*(r - d) > a*m}
  - {id: global, globally_stable: E}
  - {id: cost, holds: "diff(E.v, k) < 0"}
  - {id: bounded, bounded: all}
