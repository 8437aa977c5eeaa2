format: 1
name: SVIR epidemic with a leaky vaccine
notes: The expected verdicts are model-labelled.
equations:
  S: mu - mu*S - b*S*I - v*S
  V: v*S - c*V*I - (w + mu)*V
  I: b*S*I + c*V*I - (g + mu)*I
parameters: [mu, b, v, c, w, g]
define:
  R: mu*(b + c*v/(w + mu))/((mu + v)*(mu + g))
equilibria:
  E0: [+, +, 0]
  E: [+, +, +]
claims:
  - {id: free-global, globally_stable: E0, iff: R <= 1, expect: verified}
  - {id: endemic-global, globally_stable: E, expect: verified}
