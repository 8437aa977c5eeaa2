name: Two strains with cross immunity
equations:
  S: A - b1*S*I - b2*S*J - mu*S
  I: b1*S*I - g1*I
  J: b2*S*J - g2*J
equilibria: {F: [+, 0, 0], E1: [+, +, 0], B: [+, +, +]}
claims:
  - {id: winner, globally_stable: E1, if: b1/g1 > b2/g2}
  - {id: tie, globally_stable: E1, if: b1/g1 >= b2/g2, expect: refuted}
  - {id: both, exists: B, iff: [b1/g1 == b2/g2, b1*A > g1*mu]}
  - {id: neutral, unstable: B, expect: refuted}
  - {id: r0, r0: F, infected: [I, J], new_infections: [b1*S*I, b2*S*J], equals: "max(b1*A/(mu*g1), b2*A/(mu*g2))"}
  - {id: sum, r0: F, infected: [I, J], new_infections: [b1*S*I, b2*S*J], equals: b1*A/(mu*g1) + b2*A/(mu*g2), expect: refuted}
  - {id: persists, persistent: true, expect: refuted}
  - {id: strain, persistent: [I], if: [b1/g1 > b2/g2, b1*A > g1*mu]}
