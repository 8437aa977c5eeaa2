Name: Pasted from a manuscript
Equations:
  dx₁/dt: r·x₁(1 − x₁/K) − α × x₁² y
  y′: µ x₁² y − μ y
  \dot{z}: \frac{\beta_{1} y}{1 + y} - \left(\delta + ky\right) z
Assume: r ≤ 2 and K ≠ 1
Scenarios:
  base: {Values: {r: 2.5×10⁻¹, \beta_1: ½}, Initial: {x₁: 1}}
