"""Imports every criterion, which registers it with the prover."""

from importlib import import_module
from pkgutil import iter_modules

import ecodyn.criteria

for _module in iter_modules(ecodyn.criteria.__path__):
    import_module(f"ecodyn.criteria.{_module.name}")
