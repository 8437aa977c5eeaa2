name: Ross-Macdonald malaria
equations:
  x: a*b*m*y*(1 - x) - r*x
  y: a*c*x*(1 - y) - g*y
define: {R: a^2*b*c*m/(r*g)}
equilibria: {Free: [0, 0], Endemic: [+, +]}
claims:
  - {id: r0, r0: Free, infected: [x, y], new_infections: [a*b*m*y*(1 - x), a*c*x*(1 - y)], equals: sqrt(R)}
  - {id: r0-squared, r0: Free, infected: [x, y], new_infections: [a*b*m*y*(1 - x), a*c*x*(1 - y)], equals: R, expect: refuted}
  - {id: square, invariant: x <= 1 and y <= 1}
  - {id: free-global, globally_stable: Free, iff: R <= 1}
  - {id: endemic-global, globally_stable: Endemic}
  - {id: no-cycles, no_cycles: true}
  - {id: motion, holds: "diff(Endemic.x, m) > 0"}
