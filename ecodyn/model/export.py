"""A model in the format that the user asks for."""

from __future__ import annotations

from ecodyn.model.latex import write_latex
from ecodyn.model.model import Model
from ecodyn.model.to_sbml import write_sbml
from ecodyn.model.to_xpp import write_xpp
from ecodyn.model.write import write_model


def export_model(model: Model, format: str, scenario: str | None = None) -> tuple[str, list[str]]:
    """The text in `sbml`, `xpp`, `latex` or `yaml`, and remarks on what it leaves out."""
    if format in ("sbml", "xpp"):
        return (write_sbml if format == "sbml" else write_xpp)(model, scenario)
    return {"latex": write_latex, "yaml": write_model}[format](model), []
