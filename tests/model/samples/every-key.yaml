format: 1
name: Every key and every kind
source: none
notes: The claims are well formed; they need not be true.
variables: {S: susceptible, I: infectious, R: recovered}
equations:
  S: mu*N - force*S - mu*S
  I: force*S - (gamma + mu)*I
  R: gamma*I - mu*R
parameters: [N, beta, gamma, mu, c]
nonnegative: [gamma]
real: [c]
assume: [mu < 1, not (c > 1 or c < -1)]
define:
  force: beta*share(I)
  share(u): u/N
  R0: beta/(gamma + mu)
totals: [S + I + R == N]
infected: [I]
equilibria:
  Free: [N, 0, 0]
  Sick: [+, +, any]
scenarios:
  one: {values: {N: 10, beta: 1.50, gamma: 1/2, mu: 1e-2}, initial: {S: 9, I: 1, R: 0}}
  two: {extends: one, values: {c: -0.5}}
claims:
  - {id: exists, exists: Sick, iff: R0 > 1, where: Theorem 1, says: Words., note: More words.}
  - {id: absent, absent: Sick, if: stable(Free), supports: exists}
  - {id: unique, unique: Sick, only_if: exists(Free), expect: refuted}
  - {id: count, count: <= 1, of: Sick, given: 0 < c <= 1}
  - {id: equilibrium, equilibrium: Sick, scenario: two, equals: [3.40, _, _], tolerance: 1%}
  - {id: jacobian, jacobian: general, equals: [[-force - mu, _], [_, _]]}
  - {id: charpoly, charpoly: Sick, equals: [-trace(Sick), det(Sick)]}
  - {id: eigenvalues, eigenvalues: Sick, equals: [{re: -mu, im: sqrt(beta)}]}
  - {id: holds, holds: ["diff(Sick.I, beta) > 0", "k*ddt(I) <= max(S, 1)"], for_all: [k]}
  - {id: stable, stable: Free, if: "invasion(Free, I) < 0"}
  - {id: unstable, unstable: Sick, if: "hurwitz(Sick, 2) < 0"}
  - {id: saddle, saddle: Free}
  - {id: hopf, hopf: Sick}
  - {id: r0, r0: Free, infected: [I], new_infections: [force*S], equals: R0}
  - {id: lyapunov, lyapunov: I + (S - N)^2, at: Free, within: S < N}
  - {id: globally_stable, globally_stable: Free, on: [S, R]}
  - {id: dulac, dulac: 1/I}
  - {id: no_cycles, no_cycles: true}
  - {id: invariant, invariant: positive}
  - {id: bounded, bounded: all}
  - {id: persistent, persistent: [S]}
  - {id: limsup, limsup: I, at_most: "piecewise(N, R0 > 1, 0)"}
  - {id: converges, converges: [_, 0.1, _], scenario: one, tolerance: 0.05}
