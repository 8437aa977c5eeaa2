"""The tables: where the equilibria lie, and when each exists, is stable and is globally stable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecodyn.analysis.lines import listed, names
from ecodyn.analysis.local_text import title
from ecodyn.analysis.records import Attraction, LocalTheory, Location, Survey, Threshold
from ecodyn.analysis.wording import other_existence
from ecodyn.dynamics.readable import weight
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph, Section, Table
from ecodyn.referee.conditions.region import Region

_LINKS = {"iff": "iff ", "exact": "iff* ", "sufficient": "if ", "necessary": "only if "}
_NOT_PROVED: Line = ("not decided",)
# The names and numbers in the longest condition that the last table repeats.
_LONGEST = 45


def _cell(regions: Sequence[Region | None], longest: float = _LONGEST, fixed: bool = False) -> Line:
    def own(region: Region) -> Line:
        if region.extent in ("always", "never"):
            return ({"always": "yes", "never": "no"}[region.extent] if fixed else region.extent,)
        short = weight(region.condition) <= longest
        return (_LINKS[region.extent], region.condition if short else "the condition above holds")

    return listed((own(region) for region in regions if region), "; ")


def _exists(local: LocalTheory, longest: float = _LONGEST) -> Line:
    exists = local.exists
    cells = [_cell(exists.regions, longest, local.subject.point is not None)] if exists.regions else []
    if all(region.extent == "sufficient" for region in exists.regions) and (exists.root or not cells):
        long = exists.root and weight(exists.root[1]) > longest
        cells += [
            ("exactly when its equation has a root as above",) if long else other_existence(exists, local.subject.name)
        ]
    return listed(filter(None, cells), "; ") or _NOT_PROVED


def places_table(survey: Survey, theories: Sequence[LocalTheory]) -> Table:
    def place(local: LocalTheory) -> Line:
        found, name = local.location or Location(), local.subject.name
        parts = [(syntax.Coordinate(name, variable), " = ", value) for variable, value in found.coordinates.items()]
        equations = [] if local.subject.special else [(each,) for each in found.equations]
        proviso = [("provided that ", found.proviso)] if found.proviso else []
        cut = [(f"the work {local.unfinished}",)] if local.unfinished else []
        return listed([*parts, *equations, *proviso, *cut], "; ")

    rows = tuple(((title(survey, each),), place(each), _exists(each, float("inf"))) for each in theories)
    return Table(("Equilibrium", "Coordinates", "Exists"), rows)


def legend(table: Table) -> list[Block]:
    used = {part for row in table.rows for cell in row for part in cell if isinstance(part, str)}
    notes = {
        "iff* ": "iff*: the converse is proved apart from cases of equality.",
        "if ": "if: proved to be sufficient, and perhaps not necessary.",
        _NOT_PROVED[0]: "not decided: nothing was proved either way.",
    }
    sentences = [note for key, note in notes.items() if key in used]
    return [Paragraph((" ".join(sentences),))] if sentences else []


def summary_section(survey: Survey, theories: Sequence[LocalTheory], attractions: Sequence[Attraction]) -> Section:
    attracts = {each.name: each.globally_stable for each in attractions}

    def row(local: LocalTheory) -> tuple[Line, ...]:
        fixed = local.subject.point is not None
        # What is never stable is never globally stable.
        never: list[Region | None] = [region for region in local.stable if region.extent == "never"]
        stable, globally = (
            _cell(each, fixed=fixed) for each in (local.stable, never or [attracts.get(local.subject.name)])
        )
        return (title(survey, local),), _exists(local), stable or _NOT_PROVED, globally or _NOT_PROVED

    table = Table(("Equilibrium", "Exists", "Stable", "Globally stable"), tuple(map(row, theories)))
    blocks: list[Block] = []
    if found := survey.reproduction:
        blocks.append(Display(found.value, (syntax.Name(found.name),)))
    blocks += _thresholds(theories)
    note = Paragraph(("Stability is asymptotic, and is stated for the parameters at which the equilibrium exists.",))
    blocks += [table, *([note] * (not theories[0].subject.point)), *legend(table)]
    return Section("Summary", tuple(blocks))


def _thresholds(theories: Sequence[LocalTheory]) -> Iterator[Block]:
    def kind(threshold: Threshold) -> Line:
        verb = " invade" + "s" * (len(threshold.invaders) == 1)
        return (threshold.kind, *((": ", *names(threshold.invaders), verb) if threshold.invaders else ()))

    rows = tuple(
        ((syntax.EquilibriumName(local.subject.name),), kind(each), (each.condition,))
        for local in theories
        for each in local.thresholds
    )
    if rows:
        yield Table(("At", "Threshold", "Where"), rows)
        yield Paragraph(
            (
                "Each threshold is proved to occur, with a zero eigenvalue or (Hopf) an imaginary pair. Its name is "
                "that of the generic case: non-degeneracy is not proved, and a symmetry can make a pitchfork.",
            )
        )
