name: SIS with saturated treatment
equations:
  S: A - b*S*I - mu*S + g*I + r*I/(1 + a*I)
  I: b*S*I - (mu + g)*I - r*I/(1 + a*I)
define: {R0: b*A/(mu*(mu + g + r))}
equilibria: {Free: [+, 0], Endemic: [+, +]}
claims:
  - {id: absent, absent: Endemic, if: R0 < 1, expect: refuted}
  - {id: free-global, globally_stable: Free, if: R0 < 1, expect: refuted}
  - {id: unique, unique: Endemic, if: R0 > 1}
  - {id: at-most-two, count: <= 2, of: Endemic}
  - {id: no-cycles, no_cycles: true}
  - {id: endemic-global, globally_stable: Endemic, if: R0 > 1}
  - {id: threshold, stable: Free, if: R0 == 1, expect: refuted}
