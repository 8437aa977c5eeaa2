name: Host and vector with recruitment
equations:
  S: A - b*S*W - mu*S
  I: b*S*W - (mu + g)*I
  R: g*I - mu*R
  V: B - c*V*I - nu*V
  W: c*V*I - nu*W
define: {Q: b*c*A*B/(mu*nu^2*(mu + g))}
equilibria: {Free: [A/mu, 0, 0, B/nu, 0], Endemic: [+, +, +, +, +]}
claims:
  - {id: unique, unique: Endemic, iff: Q > 1}
  - {id: free-global, globally_stable: Free, if: Q <= 1}
  - {id: endemic-local, stable: Endemic}
  - {id: endemic-global, globally_stable: Endemic}
  - {id: persists, persistent: true, if: Q > 1}
