format: 1
name: Leslie-Gower with alternative food and a saturating response
notes: The expected verdicts are model-labelled.
equations:
  x: x*(r1 - b*x - a1*y/(x + k1))
  y: y*(r2 - a2*y/(x + k2))
parameters: [r1, b, a1, k1, r2, a2, k2]
equilibria:
  E: [+, +]
claims:
  - {id: no-cycles, no_cycles: true, if: r1 < b*k1, expect: verified}
  - {id: global, globally_stable: E, if: r2*k2/a2 < r1*k1/a1 and r1 < b*k1, expect: verified}
  - {id: global-without-bound, globally_stable: E, if: r2*k2/a2 < r1*k1/a1, expect: refuted}
