"""What a formula mentions, looking through definitions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ecodyn.errors import InputError
from ecodyn.model.model import Claim, Model, Pair
from ecodyn.model.syntax import OPERATORS, Call, Coordinate, EquilibriumName, Name, Node, Number, Predicate, children


def claim_nodes(claim: Claim) -> list[Node]:
    """Every expression and condition that the claim holds."""
    nodes: list[Node | None] = [claim.given, claim.if_, claim.only_if, claim.iff, claim.within]
    nodes += [claim.condition, claim.function, claim.value, *claim.new_infections]
    for entry in claim.entries:
        nodes += [entry.re, entry.im] if isinstance(entry, Pair) else [entry]
    return [node for node in nodes if node is not None]


def mentions(model: Model, nodes: Iterable[Node]) -> set[Node]:
    """The names, coordinates, equilibria, predicates and operator calls in the nodes and the definitions they use."""
    memo = model.mentioned_by_definition
    found: set[Node] = set()
    stack = list(nodes)
    while stack:
        node = stack.pop()
        if isinstance(node, Name):
            if node.name in model.definitions and node not in found:
                if node.name not in memo:
                    memo[node.name] = frozenset(mentions(model, [model.definitions[node.name]]))
                found |= memo[node.name]
            found.add(node)
        elif isinstance(node, _ABOUT_EQUILIBRIA):
            found.add(node)
        elif isinstance(node, Call) and node.function in OPERATORS:
            found.add(node)
            # The y of `invasion(E, y)` picks a species; its value is not used.
            stack += node.arguments[:1] if node.function == "invasion" else node.arguments
        else:
            stack += children(node)
    return found


_ABOUT_EQUILIBRIA = (Coordinate, EquilibriumName, Predicate)


def names_used(model: Model, nodes: Iterable[Node]) -> set[str]:
    """The variables, parameters and `for_all` symbols written in the nodes; not those that `ddt` or `E.x` imply."""
    return {node.name for node in mentions(model, nodes) if isinstance(node, Name)} - model.definitions.keys()


def definitions_used(model: Model, nodes: Iterable[Node]) -> set[str]:
    return {node.name for node in mentions(model, nodes) if isinstance(node, Name) and node.name in model.definitions}


def coordinates_used(model: Model, nodes: Iterable[Node]) -> set[str]:
    """The equilibria that appear as `E.x`."""
    return {node.equilibrium for node in mentions(model, nodes) if isinstance(node, Coordinate)}


def equilibria_used(model: Model, nodes: Iterable[Node]) -> set[str]:
    """The equilibria that must exist for the nodes to mean anything. `exists(E)` does not count."""
    used = set()
    for node in mentions(model, nodes):
        match node:
            case Coordinate(name, _) | EquilibriumName(name) | Predicate("stable", name):
                used.add(name)
    return used


def free_variables(model: Model, on: Sequence[str] | None = None) -> tuple[str, ...]:
    """The variables of the face, less the last one still free in each total."""
    free = list(model.variables if on is None else on)
    for total in model.totals:
        used = names_used(model, [total])
        if candidates := [variable for variable in free if variable in used]:
            free.remove(candidates[-1])
    return tuple(free)


def check_operators(model: Model, nodes: Iterable[Node], size: int | None = None) -> None:
    """Refuse a second argument that does not suit its operator, in a system of `size` variables."""
    size = len(model.equations) if size is None else size
    calls = [node for node in mentions(model, nodes) if isinstance(node, Call) and len(node.arguments) == 2]
    for call in sorted(calls, key=lambda call: call.function):
        second = call.arguments[1]
        name = second.name if isinstance(second, Name) else None
        if call.function == "diff":
            if name is None or name in model.definitions:
                fix = "Differentiate by a variable or a parameter, as in `diff(g, x)`."
                raise InputError("the second argument of `diff` must be a variable or a parameter", fix)
        elif call.function == "invasion":
            if name not in model.equations:
                fix = "Name the species that is absent, as in `invasion(E1, y)`."
                raise InputError("the second argument of `invasion` must be a variable", fix)
        elif not (isinstance(second, Number) and second.value.denominator == 1 and 1 <= second.value <= size):
            cause = f"the second argument of `{call.function}` must be a whole number from 1 to {size}"
            raise InputError(cause, f"The system in question has {size} independent variables.")
