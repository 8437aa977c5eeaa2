name: SEIR with saturated incidence
equations:
  S: A - b*S*I/(1 + a*I) - mu*S
  E: b*S*I/(1 + a*I) - (mu + k)*E
  I: k*E - (mu + g)*I
define: {R0: b*A*k/(mu*(mu + k)*(mu + g))}
equilibria: {Free: [+, 0, 0], Endemic: [+, +, +]}
claims:
  - {id: local, stable: Endemic}
  - {id: global, globally_stable: Endemic}
  - {id: free, globally_stable: Free, iff: R0 <= 1}
  - {id: unique, unique: Endemic, iff: R0 > 1}
