format: 1
name: Prey in two patches, with a predator in one
notes: The expected verdicts are model-labelled.
equations:
  x1: x1*(r1 - a1*x1 - b*y) + D*(x2 - x1)
  x2: x2*(r2 - a2*x2) + D*(x1 - x2)
  y: y*(-d + c*x1 - l*y)
parameters: [r1, a1, b, D, r2, a2, d, c, l]
equilibria:
  E: [+, +, +]
claims:
  - {id: at-most-one, count: <= 1, of: E, expect: verified}
