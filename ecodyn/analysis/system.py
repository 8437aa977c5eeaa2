"""The system and its assumptions, as they were understood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ecodyn.algebra.term import Term
from ecodyn.analysis.lines import Abbreviations, assigned, listed, names
from ecodyn.dynamics.readable import expression, weight
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph, Section
from ecodyn.model.model import Model
from ecodyn.model.uses import definitions_used

_READABLE = 60
_DOMAINS = {"positive": "Positive", "nonnegative": "Non-negative", "real": "Of any sign"}


def system_section(model: Model, values: Mapping[str, Term]) -> Section:
    return Section("The system", tuple(_blocks(model, values)))


def _blocks(model: Model, values: Mapping[str, Term]) -> Iterator[Block]:
    # Only equations that are too long to read as they stand get names for their parts.
    short = Abbreviations(model, [rate for rate in model.equations.values() if weight(rate) > _READABLE])
    yield from (Display(short(rate), (syntax.Name(name), "'")) for name, rate in model.equations.items())
    yield from short.blocks()
    if used := definitions_used(model, [*model.equations.values(), *model.assume, *model.totals]):
        yield Paragraph(("where",))
        yield from (Display(node, (syntax.Name(name),)) for name, node in model.definitions.items() if name in used)
    sentences: list[Line] = []
    for domain, words in _DOMAINS.items():
        if own := [name for name, each in model.domains.items() if each == domain and name not in values]:
            ordered = [name for name in (*model.variables, *model.parameters) if name in own]
            sentences.append((f"{words}: ", *names(ordered), "."))
    if model.parameters_inferred and model.parameters:
        sentences.append(("The parameters were inferred from the equations.",))
    for words, conditions in (("Assumed: ", model.assume), ("The state space is the level set ", model.totals)):
        if conditions:
            sentences.append((words, *listed((each,) for each in conditions), "."))
    yield Paragraph(listed(sentences, " "))
    if values:
        yield Paragraph(("Fixed: ", *assigned({name: expression(value) for name, value in values.items()}), "."))
