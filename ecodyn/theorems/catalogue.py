"""Imports every theorem, so that proofs which name them can be checked."""

from importlib import import_module
from pkgutil import iter_modules

import ecodyn.theorems

for _module in iter_modules(ecodyn.theorems.__path__):
    import_module(f"ecodyn.theorems.{_module.name}")
