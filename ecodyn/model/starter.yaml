# A model and its claims. Only `equations` is required.
#   ecodyn analyze FILE        derives the equilibria and their stability
#   ecodyn check-claims FILE   proves or refutes each claim
#   ecodyn schema              prints a JSON Schema, for completion in an editor
name: Predator and logistic prey

# The time derivative of each variable. Variables are non-negative.
equations:
  x: r*x*(1 - x/K) - a*x*y
  y: b*x*y - m*y

# Parameters are positive, unless listed under `nonnegative` or `real`.
# Declaring them turns a misspelt name into an error.
parameters:
  r: growth rate of the prey
  K: carrying capacity
  a: attack rate
  b: growth of the predator per unit of prey
  m: death rate of the predator

# Further conditions on the parameters.
assume: [b < a]

# Abbreviations, for use anywhere.
define:
  R: b*K/m

# Names for equilibria. For each variable: 0, + (positive), any, or a formula.
equilibria:
  Prey: [K, 0]
  Both: [+, +]

# Numbers for the parameters, and a start for simulations.
scenarios:
  base:
    values: {r: 1, K: 4, a: 1, b: 0.5, m: 1}
    initial: {x: 1, y: 1}

# A claim is about all admissible parameters, unless it names a scenario.
claims:
  - id: coexistence
    says: Both species have an equilibrium exactly when the predator can invade.
    exists: Both
    iff: R > 1

  - id: coexistence-is-stable
    stable: Both

  - id: figure
    equilibrium: Both
    scenario: base
    equals: [2, 1/2]

  # A false claim. `expect` records that this is known; it does not affect the verdict.
  - id: prey-alone-is-stable
    stable: Prey
    expect: refuted
