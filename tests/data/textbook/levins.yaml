name: Competition and colonisation
equations:
  p: c1*p*(1 - p) - m1*p
  q: c2*q*(1 - p - q) - m2*q - c1*p*q
equilibria: {E: [+, +], P: [+, 0]}
claims:
  - {id: simplex, invariant: p + q <= 1}
  - {id: global, globally_stable: E}
  - {id: exists, exists: E, iff: [c1 > m1, c2*m1 > c1*(c1 - m1 + m2)]}
  - {id: total, limsup: p + q, at_most: 1}
  - {id: node, holds: trace(E)^2 >= 4*det(E)}
  - {id: strict-node, holds: trace(E)^2 > 4*det(E), expect: refuted}
