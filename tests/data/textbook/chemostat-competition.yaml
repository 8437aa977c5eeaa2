name: Two species in a chemostat
equations:
  S: D*(S0 - S) - m1*S*x/(a1 + S) - m2*S*y/(a2 + S)
  x: x*(m1*S/(a1 + S) - D)
  y: y*(m2*S/(a2 + S) - D)
equilibria: {X: [+, +, 0], Both: [+, +, +]}
claims:
  - {id: exclusion, globally_stable: X, if: "invasion(X, y) < 0"}
  - {id: coexist, absent: Both, expect: refuted}
  - {id: generic, absent: Both, if: a1*(m2 - D) != a2*(m1 - D)}
  - {id: persists, persistent: true, expect: refuted}
  - {id: total, limsup: S + x + y, at_most: S0}
