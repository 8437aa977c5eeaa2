"""Opening an SBML document, and refusing by name all that is not a system of autonomous ODEs."""

from __future__ import annotations

from typing import Any

from ecodyn.errors import InputError
from ecodyn.model.imported import unsupported
from ecodyn.model.safe_xml import checked_xml
from ecodyn.model.sbml_math import library
from ecodyn.model.spelling import printable

# Faults in metadata, annotations and notes, which cannot change the equations.
_COSMETIC = {10307, 10308, 10309, *range(10401, 10405), *range(10801, 10806)}
_PICTURES = ("layout", "render")


def open_document(data: bytes) -> Any:
    text = checked_xml(data)
    document = library().readSBMLFromString(text)
    for index in range(document.getNumErrors()):
        error = document.getError(index)
        harmless = error.getErrorId() in _COSMETIC or error.getPackage() in _PICTURES
        if (error.isError() or error.isFatal()) and not harmless:
            detail = printable(error.getMessage().strip().rpartition("\n")[2].strip())[:300]
            cause = f"this is not valid SBML: {error.getShortMessage() or detail}"
            raise InputError(cause, detail or "Check it with an SBML validator.", line=error.getLine())
    model = document.getModel()
    if model is None:
        raise InputError("this SBML file holds no model", "Export or download it again.")
    for index in range(document.getNumPlugins() if document.getLevel() > 2 else 0):
        package = document.getPlugin(index).getPackageName()
        if package not in (*_PICTURES, "l3v2extendedmath") and (
            package == "fbc" or document.getPackageRequired(package)
        ):
            raise InputError(f"the SBML package `{package}` is not supported", "Export the model as plain SBML.")
    for event in model.getListOfEvents():
        raise unsupported("events are", event.getLine())
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise unsupported("algebraic rules are", rule.getLine())
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            raise unsupported("fast reactions are", reaction.getLine())
    return document
