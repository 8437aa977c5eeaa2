"""The planes and the long run, as sections."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecodyn.analysis.lines import Abbreviations, within_reason
from ecodyn.analysis.records import Attraction, Divergence, LongRun, Plane, Survey
from ecodyn.analysis.wording import stability, unfinished, when
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, Paragraph, Section
from ecodyn.referee.conditions.region import Region


def _sentence(survey: Survey, subject: Line, region: Region | None, opposite: str, unknown: str = "") -> list[Block]:
    """The statement with its condition; or `opposite`, if it never holds; or `unknown`."""
    if region is None:
        return [Paragraph((unknown,))] if unknown else []
    line = (opposite,) if region.extent == "never" else subject
    if region.extent not in ("always", "never"):
        return [Paragraph((*line, " ", *when(region), "."))]
    return [Paragraph((*line, ", for all parameters." if survey.symbolic else "."))]


def plane_section(survey: Survey, plane: Plane, full: bool) -> Section:
    whole = plane.variables == survey.model.variables
    short = Abbreviations(survey.model, [each.value for each in plane.divergences], full)
    blocks = [block for each in plane.divergences for block in _divergence(survey, each, short)]
    blocks += short.blocks()
    here = "" if whole else " in this plane"
    absence, presence = f"There is no positive periodic orbit{here}", f"There is a positive periodic orbit{here}"
    blocks += _sentence(survey, (absence,), plane.no_cycles, presence, "Periodic orbits were not ruled out.")
    title = "Periodic orbits" if whole else f"The invariant plane of {' and '.join(plane.variables)}"
    return Section(title, (*within_reason(blocks, full), *unfinished(plane.unfinished)))


def _divergence(survey: Survey, found: Divergence, short: Abbreviations) -> Iterator[Block]:
    yield Display(short(found.value), (syntax.Call("div", (found.multiplier,)),))
    what = f"This is {found.sign} almost everywhere" if found.sign else "This has one sign"
    yield from _sentence(survey, (what,), found.region, "This changes sign")


def long_run_section(survey: Survey, run: LongRun | None, attractions: Sequence[Attraction], full: bool) -> Section:
    blocks = [*_long_run(survey, run)] if run else []
    for each in attractions:
        name = syntax.EquilibriumName(each.name)
        if each.globally_stable:
            blocks.append(Paragraph((name, *stability(each.globally_stable, "globally stable"))))
        if each.function and each.lyapunov:
            short = Abbreviations(survey.model, [each.function], full)
            blocks += _sentence(survey, ("The following is a Lyapunov function at ", name), each.lyapunov, "")
            blocks += [Display(short(each.function), ("V",)), *short.blocks()]
        blocks += unfinished(each.unfinished, f"the work on {each.name}")
    return Section("Global behaviour", tuple(blocks) or (Paragraph(("Nothing was proved.",)),))


def _long_run(survey: Survey, run: LongRun) -> Iterator[Block]:
    stay, leaves = ("Solutions stay in the state space",), "Some solution leaves the state space"
    yield from _sentence(survey, stay, run.positive, leaves, "Positivity was not proved.")
    bounded, escapes = ("Every solution is bounded",), "Some solution is unbounded"
    yield from _sentence(survey, bounded, run.bounded, escapes, "Boundedness was not proved.")
    for bound in run.bounds:
        yield Paragraph(("The lim sup of ", bound.function, " is at most ", bound.at_most, "."))
    persists = ("The system is uniformly persistent",)
    yield from _sentence(survey, persists, run.persistent, "The system is not uniformly persistent")
    yield from unfinished(run.unfinished)
