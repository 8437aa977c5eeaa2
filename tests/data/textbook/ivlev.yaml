name: Predator and prey with an Ivlev response
equations:
  x: r*x*(1 - x) - (1 - exp(-a*x))*y
  y: y*(1 - exp(-a*x) - d)
equilibria: {K: [1, 0], E: [+, +]}
scenarios: {base: {values: {r: 1, a: 1, d: 0.4}, initial: {x: 1, y: 1}}}
claims:
  - {id: exists, exists: E, only_if: d < 1}
  - {id: prey, stable: K, if: 1 - exp(-a) < d}
  - {id: always, stable: E, expect: refuted}
  - {id: base, stable: E, scenario: base}
  - {id: right-half, stable: E, if: E.x > 1/2}
  - {id: bounded, bounded: all}
