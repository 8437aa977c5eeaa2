name: Beddington-DeAngelis
equations:
  x: x*(1 - x) - a*x*y/(1 + b*x + c*y)
  y: e*x*y/(1 + b*x + c*y) - d*y
equilibria: {K: [1, 0], E: [+, +]}
claims:
  - {id: unique, unique: E, iff: e > d*(1 + b)}
  - {id: prey-global, globally_stable: K, iff: e <= d*(1 + b)}
  - {id: persists, persistent: true, if: e > d*(1 + b)}
  - {id: always, stable: E, expect: refuted}
  - {id: global, globally_stable: E, if: b <= 1}
  - {id: no-saddle, saddle: E, expect: refuted}
