import pytest

from ecodyn.model.load import parse_model
from ecodyn.report.statement import statement
from ecodyn.report.terminal import plain

HEAD = "equations: {x: x*(a - x - y), y: y*(x - b)}\nequilibria: {E: [+, +]}\nclaims:\n  - id: c\n    "


@pytest.mark.parametrize(
    ("claim", "sentence"),
    [
        ("exists: E; iff: a > b; given: b < 1", "E exists, if and only if a > b, given b < 1."),
        ("absent: E; only_if: a <= b", "E does not exist, only if a <= b."),
        ("count: <= 1; of: E", "The number of equilibria that fit E is at most 1."),
        ("equilibrium: E; equals: [b, _]", "E is the point (b, ·)."),
        ("jacobian: general; equals: [[_, -x], [y, _]]", "The Jacobian has J_12 = -x, J_21 = y."),
        (
            "charpoly: E; equals: [b, _]",
            "The characteristic polynomial at E has, after its leading 1, the coefficients (b, ·).",
        ),
        ("eigenvalues: E; equals: [{re: a, im: b}]", "The eigenvalues at E include a ± i (b)."),
        ("holds: x + c > 0; for_all: [c]; on: [x]", "x + c > 0, for all positive c, in the subsystem of x."),
        ("lyapunov: x; at: E; within: x < a", "x is a Lyapunov function at E within x < a."),
        ("invariant: x <= a", "Solutions stay non-negative and keep x <= a."),
        ("limsup: x; at_most: a", "The lim sup of x is at most a."),
        ("persistent: [y]", "The system is uniformly persistent in y."),
        ("r0: E; infected: [y]; new_infections: [x*y]; equals: a/b", "The basic reproduction number at E is a/b."),
    ],
)
def test_claims_as_sentences(claim, sentence):
    model = parse_model(HEAD + claim.replace("; ", "\n    "))
    assert " ".join(plain(statement(model.claims[0])).split()) == sentence
