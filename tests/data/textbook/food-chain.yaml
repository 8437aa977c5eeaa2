name: Lotka-Volterra food chain
equations:
  x: x*(r - a*x - b*y)
  y: y*(-d + e*x - f*z)
  z: z*(-m + g*y)
equilibria: {E1: [+, 0, 0], E2: [+, +, 0], E3: [+, +, +]}
claims:
  - {id: top-global, globally_stable: E3}
  - {id: middle-global, globally_stable: E2, if: g*E2.y < m}
  - {id: middle-edge, globally_stable: E2, if: g*E2.y <= m}
  - {id: persists, persistent: true, if: exists(E3)}
  - {id: no-cycles, no_cycles: true}
  - {id: order, holds: exists(E2), if: exists(E3)}
  - {id: enrichment, holds: "diff(E3.y, r) == 0 and diff(E3.z, r) > 0"}
  - {id: exchange, holds: stable(E2), iff: not exists(E3), expect: refuted}
