name: A predator on infected prey
equations:
  S: r*S*(1 - (S + I)/K) - b*S*I
  I: b*S*I - c*I - p*I*Y
  Y: q*p*I*Y - d*Y
equilibria: {E1: [+, 0, 0], E2: [+, +, 0], E3: [+, +, +]}
claims:
  - {id: bounded, bounded: all}
  - {id: healthy, globally_stable: E1, if: b*K < c}
  - {id: local, stable: E3}
  - {id: global, globally_stable: E3}
  - {id: no-predator, globally_stable: E2, if: q*p*E2.I < d}
  - {id: total, limsup: S + I, at_most: K}
  - {id: face, no_cycles: true, on: [S, I]}
