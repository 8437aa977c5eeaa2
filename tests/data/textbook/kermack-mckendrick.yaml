name: Kermack-McKendrick
equations: {S: -b*S*I, I: b*S*I - g*I, R: g*I}
equilibria: {Over: [any, 0, any]}
scenarios: {base: {values: {b: 2, g: 1}, initial: {S: 0.99, I: 0.01, R: 0}}}
claims:
  - {id: bounded, bounded: all}
  - {id: attracts, stable: Over, if: b*Over.S < g, expect: refuted}
  - {id: no-cycles, no_cycles: true}
  - {id: ends, converges: [_, 0, _], scenario: base}
  - {id: size, converges: [0.200, 0, 0.800], scenario: base}
  - {id: everyone, converges: [0, 0, _], scenario: base, expect: refuted}
  - {id: persists, persistent: [I], expect: refuted}
  - {id: conserved, invariant: S + I + R == 1}
