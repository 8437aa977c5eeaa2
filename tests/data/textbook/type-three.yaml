name: Predator and prey with a sigmoid response
equations:
  x: r*x*(1 - x/K) - a*x^2*y/(h^2 + x^2)
  y: e*x^2*y/(h^2 + x^2) - m*y
equilibria: {E: [+, +], EK: [K, 0]}
claims:
  - {id: point, equilibrium: E, equals: [h*sqrt(m/(e - m)), _]}
  - {id: low-mortality, stable: E, if: 2*m <= e}
  - {id: always, stable: E, expect: refuted}
  - {id: global, globally_stable: E, if: 2*m <= e}
  - {id: hopf, hopf: E, iff: K*(2*m - e) == 2*m*E.x}
  - {id: prey, globally_stable: EK, iff: e*K^2 <= m*(h^2 + K^2)}
  - {id: cycles, no_cycles: true, expect: refuted}
