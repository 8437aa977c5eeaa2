name: Van der Pol
equations: {x: y, y: m*(1 - x^2)*y - x}
real: [x, y, m]
equilibria: {O: [0, 0]}
claims:
  - {id: stable, stable: O, iff: m < 0}
  - {id: unstable, unstable: O, iff: m > 0}
  - {id: hopf, hopf: O, iff: m == 0}
  - {id: cycles, no_cycles: true, if: m > 0, expect: refuted}
  - {id: dulac, dulac: 1, within: -1 < x < 1, if: m != 0}
