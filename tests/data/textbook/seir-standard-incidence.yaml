name: SEIR with standard incidence
equations:
  S: A - beta*S*I/(S + E + I + R) - mu*S
  E: beta*S*I/(S + E + I + R) - (mu + k)*E
  I: k*E - (mu + g + d)*I
  R: g*I - mu*R
define: {R0: beta*k/((mu + k)*(mu + g + d))}
equilibria: {Free: [+, 0, 0, 0], Endemic: [+, +, +, +]}
claims:
  - {id: r0, r0: Free, infected: [E, I], new_infections: [beta*S*I/(S + E + I + R), 0], equals: R0}
  - {id: free-local, stable: Free, if: R0 < 1}
  - {id: free-global, globally_stable: Free, if: R0 < 1}
  - {id: exists, exists: Endemic, iff: R0 > 1}
  - {id: persists, persistent: true, if: R0 > 1}
  - {id: positive, invariant: positive}
  - {id: region, invariant: S + E + I + R <= A/mu}
  - {id: bounded, bounded: all}
  - {id: endemic-local, stable: Endemic}
