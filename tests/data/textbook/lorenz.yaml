name: Lorenz
equations: {x: s*(y - x), y: r*x - y - x*z, z: x*y - b*z}
real: [x, y, z]
equilibria: {O: [0, 0, 0], C: [+, +, +]}
claims:
  - {id: three, count: 3, iff: r > 1}
  - {id: origin, stable: O, iff: r <= 1}
  - {id: global, globally_stable: O, if: r < 1}
  - {id: wings, stable: C, if: r*(s - b - 1) < s*(s + b + 3)}
  - {id: always, stable: C, expect: refuted}
  - {id: function, lyapunov: x^2/s + y^2 + z^2, at: O, if: r <= 1}
  - {id: bounded, bounded: all}
