format: 1
name: Commensalism with a weak Allee effect in the host
notes: The expected verdicts are model-labelled.
equations:
  x: x*(a1 - b1*x + c*y^2/(1 + y^2))
  y: y*(a2 - b2*y)*y/(u + y)
parameters: [a1, b1, c, a2, b2, u]
equilibria:
  E: [+, +]
claims:
  - {id: persistent, persistent: true, expect: verified}
  - {id: global, globally_stable: E, expect: verified}
