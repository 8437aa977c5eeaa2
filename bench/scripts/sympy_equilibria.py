"""The real solutions that `sympy.solve` gives for pickled equations."""

import json
import pickle
import sys
from pathlib import Path

import sympy

variables, equations = pickle.loads(Path(sys.argv[1]).read_bytes())
solutions = [[solution.get(x, x) for x in variables] for solution in sympy.solve(equations, variables, dict=True)]
points = [[complex(x.evalf(30)) for x in point] for point in solutions if all(x.is_number for x in point)]
print(json.dumps([[x.real for x in point] for point in points if all(abs(x.imag) < 1e-12 for x in point)]))
