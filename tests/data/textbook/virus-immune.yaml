name: Virus dynamics with an immune response
equations:
  x: l - d*x - b*x*v
  y: b*x*v - a*y - p*y*z
  v: k*y - u*v
  z: c*y*z - h*z
define: {R0: b*l*k/(a*d*u)}
equilibria: {Free: [+, 0, 0, 0], Infected: [+, +, +, 0], Immune: [+, +, +, +]}
claims:
  - {id: free-global, globally_stable: Free, if: R0 <= 1}
  - {id: infected-global, globally_stable: Infected, if: c*Infected.y < h}
  - {id: immune-local, stable: Immune}
  - {id: immune-global, globally_stable: Immune}
  - {id: immune-exists, exists: Immune, iff: R0 > 1 + b*k*h/(c*d*u)}
  - {id: bounded, bounded: all}
  - {id: always, globally_stable: Infected, expect: refuted}
