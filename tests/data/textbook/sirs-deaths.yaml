name: SIRS with recruitment and deaths from the disease
equations:
  S: A - beta*S*I - mu*S + w*R
  I: beta*S*I - (mu + gamma + d)*I
  R: gamma*I - (mu + w)*R
define: {R0: beta*A/(mu*(mu + gamma + d))}
equilibria: {Free: [A/mu, 0, 0], Endemic: [+, +, +]}
claims:
  - {id: unique, unique: Endemic, iff: R0 > 1}
  - {id: local, stable: Endemic}
  - {id: free-global, globally_stable: Free, iff: R0 <= 1}
  - {id: endemic-global, globally_stable: Endemic}
  - {id: persists, persistent: true, iff: R0 > 1}
  - {id: total, limsup: S + I + R, at_most: A/mu}
  - {id: bounded, bounded: all}
  - {id: no-cycles, no_cycles: true}
  - {id: count, count: 2, iff: R0 > 1}
