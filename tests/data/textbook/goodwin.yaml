name: Goodwin oscillator
equations: {x: a/(1 + z^2) - b*x, y: x - c*y, z: y - d*z}
equilibria: {E: [+, +, +]}
claims:
  - {id: unique, unique: E}
  - {id: stable, stable: E}
  - {id: bounded, bounded: all}
  - {id: hopf, hopf: E, expect: refuted}
  - {id: persists, persistent: true}
  - {id: cap, limsup: z, at_most: a/(b*c*d)}
