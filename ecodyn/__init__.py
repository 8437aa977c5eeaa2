"""A referee for ODE models in ecology and epidemiology. The names of `ecodyn.api` load on first use."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ecodyn.api import Equilibria, Equilibrium, Model, Result, Results, check_claims, load, loads
    from ecodyn.errors import InputError

__version__ = "0.1.0"
__all__ = ["Equilibria", "Equilibrium", "InputError", "Model", "Result", "Results", "check_claims", "load", "loads"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ecodyn' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("ecodyn.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
