name: Brusselator
equations:
  x: a - (b + 1)*x + x^2*y
  y: b*x - x^2*y
equilibria: {E: [a, b/a]}
claims:
  - {id: hopf, hopf: E, iff: b == 1 + a^2}
  - {id: stable, stable: E, iff: b <= 1 + a^2}
  - {id: strict, stable: E, iff: b < 1 + a^2, expect: refuted}
  - {id: cycles, no_cycles: true, expect: refuted}
  - {id: one, count: 1}
