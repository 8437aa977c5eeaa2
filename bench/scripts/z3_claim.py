"""Z3's answer to an SMT-LIB file."""

import json
import sys
from pathlib import Path

import z3

text = Path(sys.argv[1]).read_text()
solver = z3.SolverFor("NRA" if "(exists " in text else "QF_NRA")
solver.from_string(text)
print(json.dumps(str(solver.check())))
