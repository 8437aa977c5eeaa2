"""The coefficients and Hurwitz minors of a model, each as one expanded fraction, and their values at a point."""

import json
import sys

from ecodyn.algebra.matrices import charpoly
from ecodyn.algebra.term import term
from ecodyn.dynamics.field import vector_field
from ecodyn.dynamics.linear import hurwitz_minor
from ecodyn.model.load import load_model

a = charpoly(vector_field(load_model(sys.argv[1]), {}).jacobian)
minors = [hurwitz_minor(a, k) for k in range(2, len(a))]
point = {name: term(value) for name, value in json.loads(sys.argv[2]).items()}
print(json.dumps([str(each.replace(point)) for each in (*a, *minors)]))
