"""The planes and the long run, as sections."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecodyn.analysis.records import Attraction, Divergence, LongRun, Plane, Survey
from ecodyn.analysis.wording import Abbreviations, stability, unfinished, when
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph, Section
from ecodyn.referee.conditions.region import Region


def _sentence(subject: Line, region: Region | None, otherwise: str = "") -> list[Block]:
    if region is None:
        return [Paragraph((otherwise,))] if otherwise else []
    return [Paragraph((*subject, " ", *when(region), "."))]


def plane_section(survey: Survey, plane: Plane, full: bool) -> Section:
    whole = plane.variables == survey.model.variables
    short = Abbreviations(survey.model, [each.value for each in plane.divergences], full)
    blocks = [block for each in plane.divergences for block in _divergence(each, short)]
    absence = "Positive periodic orbits are ruled out" + ("" if whole else " in this plane")
    blocks += [*short.blocks(), *_sentence((absence,), plane.no_cycles, "Periodic orbits were not ruled out.")]
    title = "Periodic orbits" if whole else f"The invariant plane of {' and '.join(plane.variables)}"
    return Section(title, (*blocks, *unfinished(plane.unfinished)))


def _divergence(found: Divergence, short: Abbreviations) -> Iterator[Block]:
    yield Display(short(found.value), (syntax.Call("div", (found.multiplier,)),))
    what = f"This is {found.sign}, apart from a null set," if found.sign else "This has one sign"
    yield from _sentence((what,), found.region)


def long_run_section(survey: Survey, run: LongRun | None, attractions: Sequence[Attraction], full: bool) -> Section:
    blocks = [*_long_run(run)] if run else []
    for each in attractions:
        name = syntax.EquilibriumName(each.name)
        blocks += (
            [Paragraph((name, *stability(each.globally_stable, "globally stable")))] if each.globally_stable else []
        )
        if each.function and each.lyapunov:
            short = Abbreviations(survey.model, [each.function], full)
            blocks += _sentence(("This is a Lyapunov function at ", name), each.lyapunov)
            blocks += [Display(short(each.function), ("V",)), *short.blocks()]
        blocks += unfinished(each.unfinished and f"({each.name}) {each.unfinished}")
    return Section("Global behaviour", tuple(blocks) or (Paragraph(("Nothing was proved.",)),))


def _long_run(run: LongRun) -> Iterator[Block]:
    if run.positive and run.positive.extent == "never":
        yield Paragraph(("For all parameters, some solution leaves the state space.",))
    else:
        yield from _sentence(("Solutions stay in the state space",), run.positive, "Positivity was not proved.")
    if run.bounded and run.bounded.extent == "never":
        yield Paragraph(("For all parameters, some solution is unbounded.",))
    else:
        yield from _sentence(("Every solution is bounded",), run.bounded, "Boundedness was not proved.")
    for bound in run.bounds:
        yield Paragraph(("The lim sup of ", bound.function, " is at most ", bound.at_most, "."))
    yield from _sentence(("The system is uniformly persistent",), run.persistent)
    yield from unfinished(run.unfinished)
