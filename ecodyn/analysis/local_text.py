"""The survey and each equilibrium's local theory, as sections."""

from __future__ import annotations

from collections.abc import Iterator

from ecodyn.analysis.lines import Abbreviations, assigned, listed, names, within_reason
from ecodyn.analysis.records import Factor, Linearisation, LocalTheory, Location, Quantity, Survey
from ecodyn.analysis.wording import decimals, other_existence, stability, unfinished, when
from ecodyn.model import syntax
from ecodyn.model.document import Block, Display, Line, MatrixDisplay, Paragraph, Section
from ecodyn.model.write import to_text
from ecodyn.referee.conditions.pasting import ZERO

# By default, a larger Jacobian is not printed.
_LARGEST_MATRIX = 8
_SIGNS = {"positive": ">", "negative": "<"}


def survey_sections(survey: Survey, full: bool) -> Iterator[Section]:
    yield Section("The Jacobian", tuple(within_reason(_jacobian(survey, full), full)))
    if survey.conservation:
        yield Section("Conservation laws", tuple(_conservation(survey)))
    if found := survey.reproduction:
        terms = listed(
            (term, " into ", syntax.Name(name))
            for name, term in zip(found.infected, found.new_infections, strict=True)
            if to_text(term) != "0"
        )
        intro = ("With ", *names(found.infected), " infected, and the new infections ", *terms)
        where = (", the next-generation matrix at ", syntax.EquilibriumName(found.equilibrium), " has spectral radius")
        yield Section(
            "The basic reproduction number",
            (Paragraph((*intro, *where)), Display(found.value, (syntax.Name(found.name),))),
        )
    yield Section("Equilibria", (*map(Paragraph, census(survey)), *unfinished(survey.unfinished)))


def census(survey: Survey) -> Iterator[Line]:
    """Which equilibria there are, and whether that is all."""
    own = listed((syntax.EquilibriumName(subject.name),) for subject in survey.subjects)
    if survey.complete:
        yield ("Every equilibrium is one of ", *own, ".") if own else ("There is no equilibrium.",)
    elif survey.unless:
        yield ("Every equilibrium is one of ", *own, ", except perhaps where ", survey.unless, ".")
    if survey.absent:
        absent = listed((syntax.EquilibriumName(name),) for name in survey.absent)
        scope = " at these values" if survey.scenario else " for any parameters"
        yield ("No equilibrium fits ", *absent, f"{scope}.")
    yield from ((remark,) for remark in survey.remarks)
    if own and not (survey.complete or survey.unless or survey.remarks):
        yield ("Examined: ", *own, ".")


def _jacobian(survey: Survey, full: bool) -> Iterator[Block]:
    if not survey.jacobian:
        yield from unfinished(survey.unfinished) or [Paragraph(("The totals leave no variable free.",))]
    elif len(survey.jacobian) > _LARGEST_MATRIX and not full:
        yield Paragraph((f"It has {len(survey.jacobian)} rows: see --full.",))
    else:
        if survey.variables != survey.model.variables:
            yield Paragraph(("Of the system in ", *names(survey.variables), ", to which the totals reduce it:"))
        short = Abbreviations(survey.model, [entry for row in survey.jacobian for entry in row], full)
        yield MatrixDisplay(tuple(tuple(map(short, row)) for row in survey.jacobian), ("J",))
        yield from short.blocks()


def _conservation(survey: Survey) -> Iterator[Block]:
    quantities = listed((law.quantity,) for law in survey.conservation)
    line = ", ".join(to_text(law.total) for law in survey.conservation)
    verb = "are" if len(survey.conservation) > 1 else "is"
    yield Paragraph(
        (
            *quantities,
            f" {verb} constant along every solution, so the Jacobian has a zero eigenvalue at every equilibrium.",
        )
    )
    yield Paragraph(("To study one level set, add this line to the file, and declare its new parameters:",))
    yield Paragraph((f"totals: [{line}]",))


def title(survey: Survey, local: LocalTheory) -> str:
    subject = local.subject
    if subject.point:
        return f"{subject.name} = {decimals(subject.point)}"
    pattern = survey.model.equilibria[subject.name]
    signs = [entry for entry in pattern if isinstance(entry, str)]
    return f"{subject.name} = ({', '.join(signs)})" if len(signs) == len(pattern) else subject.name


def local_section(survey: Survey, local: LocalTheory, full: bool) -> Section:
    place, linear = local.location or Location(), local.linearisation
    if local.subject.special and not full:
        linear = None
    nodes: list[syntax.Node] = [*place.coordinates.values(), *place.equations]
    nodes += [region.condition for region in (*local.exists.regions, *local.stable)]
    if linear:
        nodes += [entry for row in linear.jacobian for entry in row]
        nodes += [each.value for each in _quantities(linear) if each.value and each.name[0] != "λ"]
    short = Abbreviations(survey.model, nodes, full)
    blocks = [*_place(local, place, short), *_existence(local, short)]
    blocks += _linearisation(linear, short, full, rounded=local.subject.point is not None) if linear else []
    blocks += [*_stability(local, short), *short.blocks(), *unfinished(local.unfinished)]
    return Section(title(survey, local), tuple(within_reason(blocks, full)))


def _quantities(linear: Linearisation) -> Iterator[Quantity]:
    for factor in linear.factors:
        yield from filter(None, (factor.eigenvalue, *factor.coefficients, *factor.determinants))


def _place(local: LocalTheory, place: Location, short: Abbreviations) -> Iterator[Block]:
    name = local.subject.name
    if point := local.subject.point:
        if not point.certified:
            yield Paragraph(("Not proved: only floating point suggests this equilibrium.",))
        return
    for variable, value in place.coordinates.items():
        yield Display(short(value), (syntax.Coordinate(name, variable),))
    free = listed((syntax.Coordinate(name, variable),) for variable in place.free)
    if place.equations and not local.subject.special:
        yield Paragraph((*free, " solve" + "s" * (len(place.free) == 1)))
        yield from (Display(short(each)) for each in place.equations)
    elif place.free and not place.equations:
        yield Paragraph(("No equation fixes ", *free, "."))
    if place.proviso:
        yield Paragraph(("These formulas hold if ", place.proviso, "."))


def _existence(local: LocalTheory, short: Abbreviations) -> Iterator[Block]:
    exists, name = local.exists, local.subject.name
    if local.subject.point:
        return
    for region in exists.regions:
        yield Paragraph(("It exists ", *when(region, short(region.condition)), "."))
    if any(region.extent != "sufficient" for region in exists.regions):
        return
    if exists.root:
        yield Paragraph(("It exists ", *other_existence(exists, name), "."))
    elif exists.regions:
        return
    elif exists.example:
        yield Paragraph(("No condition for its existence was found. It exists at ", *assigned(exists.example), "."))
    else:
        yield Paragraph(("Whether it exists was not decided.",))


def _linearisation(linear: Linearisation, short: Abbreviations, full: bool, rounded: bool) -> Iterator[Block]:
    if len(linear.jacobian) <= _LARGEST_MATRIX or full:
        yield from [Paragraph(("To six digits:",))] * rounded
        yield MatrixDisplay(tuple(tuple(map(short, row)) for row in linear.jacobian), (linear.letter,))
    if linear.polynomial is None:
        yield Paragraph(("Its characteristic polynomial is too long to work out with symbolic parameters.",))
    elif len(linear.jacobian) <= _LARGEST_MATRIX or full or not rounded:
        if any(factor.coefficients for factor in linear.factors):
            yield Display(linear.polynomial, ("characteristic polynomial",))
        for factor in linear.factors:
            yield from _factor(factor, short)


def _factor(factor: Factor, short: Abbreviations) -> Iterator[Block]:
    if factor.eigenvalue:
        invasion = ("invasion rate of ", *names(factor.variables), ": ")
        yield _quantity(
            factor.eigenvalue, short, invasion if factor.invading and not factor.variables[1:] else ("eigenvalue ",)
        )
    yield from (_quantity(each, short) for each in (*factor.coefficients, *factor.determinants))


def _quantity(quantity: Quantity, short: Abbreviations, lead: Line = ()) -> Block:
    name = syntax.Name(quantity.name)
    if quantity.value is None:
        return Paragraph(
            (name, f" is {quantity.sign}, and" if quantity.sign else " is", " too long to print: see --full.")
        )
    value: syntax.Node = short(quantity.value)
    if quantity.sign in ("positive", "negative"):
        value = syntax.Comparison((short(quantity.value), ZERO), (_SIGNS[quantity.sign],))
    return Display(value, (*lead, name))


def _stability(local: LocalTheory, short: Abbreviations) -> Iterator[Block]:
    point = local.subject.point
    if point is None:
        for region in local.stable:
            yield Paragraph(("It", *stability(region, "asymptotically stable", short(region.condition))))
        if not local.stable:
            yield Paragraph(("No condition for its stability was proved.",))
        return
    values = (f"{z.real + 0:.6g}" + (f" ± {z.imag:.6g}i" if z.imag else "") for z in point.eigenvalues if z.imag >= 0)
    verdict = (
        {"always": "It is asymptotically stable.", "never": "It is not asymptotically stable."}[local.stable[0].extent]
        if local.stable
        else ""
    )
    spectrum = f"Its eigenvalues are about {', '.join(values)}. " if point.eigenvalues else ""
    yield Paragraph((spectrum + (verdict or "Its stability was not decided."),))
