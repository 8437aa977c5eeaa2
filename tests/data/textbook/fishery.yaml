name: A fishery with a reserve and open access
equations:
  x: r*x*(1 - x/K) - s1*x + s2*y - q*E*x
  y: s*y*(1 - y/L) + s1*x - s2*y
  E: k*E*(p*q*x - c)
equilibria: {Closed: [+, +, 0], Open: [+, +, +]}
claims:
  - {id: closed-unique, unique: Closed}
  - {id: local, stable: Open}
  - {id: global, globally_stable: Open}
  - {id: bounded, bounded: all}
  - {id: unprofitable, globally_stable: Closed, if: p*q*Closed.x < c}
  - {id: persists, persistent: true, if: p*q*Closed.x > c}
