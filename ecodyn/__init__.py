"""A referee for ODE models in ecology and epidemiology."""

__version__ = "0.1.0"
