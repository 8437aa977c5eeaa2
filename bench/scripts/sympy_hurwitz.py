"""The coefficients and Hurwitz minors of a pickled field, each as one fraction, and their values at a point."""

import json
import pickle
import sys
from pathlib import Path

import sympy

variables, rates, point = pickle.loads(Path(sys.argv[1]).read_bytes())
normal = sympy.expand if all(rate.is_polynomial(*variables) for rate in rates) else sympy.cancel
a = [normal(c) for c in sympy.Matrix(rates).jacobian(variables).charpoly(sympy.Dummy()).all_coeffs()]
size = len(variables)
hurwitz = sympy.Matrix(size, size, lambda i, j: a[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= size else 0)
minors = [normal(hurwitz[:k, :k].det(method="laplace")) for k in range(2, size)]
print(json.dumps([str(each.xreplace(point)) for each in (*a[1:], *minors)]))
