"""The seconds that ecodyn takes over the equilibria and their stability, once it has started and read the model."""

import sys
from time import perf_counter

from ecodyn.dynamics.equilibria import find_equilibria
from ecodyn.dynamics.field import vector_field
from ecodyn.dynamics.settings import fixed_values
from ecodyn.model.load import load_model

model = load_model(sys.argv[1])
begin = perf_counter()
found = find_equilibria(vector_field(model, fixed_values(model, sys.argv[2], ())))
print(perf_counter() - begin if found.complete else "null")
