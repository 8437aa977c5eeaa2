"""The system and its assumptions, as they were understood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ecodyn.algebra.term import Term
from ecodyn.analysis.wording import assigned, listed, names
from ecodyn.dynamics.readable import expression
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph, Section
from ecodyn.model.model import Model
from ecodyn.model.uses import definitions_used

_DOMAINS = {"positive": "Positive", "nonnegative": "Non-negative", "real": "Of any sign"}


def system_section(model: Model, values: Mapping[str, Term]) -> Section:
    return Section("The system", tuple(_blocks(model, values)))


def _blocks(model: Model, values: Mapping[str, Term]) -> Iterator[Block]:
    yield from (Display(rate, (syntax.Name(name), "'")) for name, rate in model.equations.items())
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
