format: 1
name: Prey with two stages, of which the adults are eaten
notes: The expected verdicts are model-labelled.
equations:
  x: a*y - (d + g)*x
  y: g*x - b*y^2 - c*y*z
  z: z*(-m + e*y - n*z)
parameters: [a, d, g, b, c, m, e, n]
equilibria:
  E: [+, +, +]
claims:
  - {id: global, globally_stable: E, expect: verified}
  - {id: no-cycles, no_cycles: true, expect: verified}
