import math

import numpy as np
import pytest

from ecodyn.numerics.flow import Flow


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("x^3*y/(1 + x + y^2) - 2", lambda x, y: x**3 * y / (1 + x + y * y) - 2),
        ("exp(-x*y) + log(x + y)", lambda x, y: math.exp(-x * y) + math.log(x + y)),
        ("sin(x)*cos(y) + tanh(x - y)", lambda x, y: math.sin(x) * math.cos(y) + math.tanh(x - y)),
        ("sqrt(x*y) + x^(2/3) + x^y", lambda x, y: math.sqrt(x * y) + x ** (2 / 3) + x**y),
        ("abs(x - y) + min(x, y^2) + max(x*y, 1)", lambda x, y: abs(x - y) + min(x, y * y) + max(x * y, 1)),
        ("sqrt(2)*x - 1e-200*(1e200*y - x)", lambda x, y: math.sqrt(2) * x - y),
    ],
)
@pytest.mark.parametrize("logarithms", [(), ("x", "y")])
def test_rates_and_jacobian(field_of, rate, expected, logarithms):
    field = field_of(x=rate, y="x*y")
    flow = Flow(field.variables, field.rates, logarithms)
    u = flow.coordinates(np.array([0.7, 1.9]))
    assert flow.rates(u)[0] == pytest.approx(expected(0.7, 1.9) / (0.7 if logarithms else 1), rel=1e-13)
    differences = [np.subtract(flow.rates(u + step), flow.rates(u - step)) / 2e-6 for step in 1e-6 * np.eye(2)]
    assert flow.jacobian(u) == pytest.approx(np.transpose(differences), rel=1e-6, abs=1e-8)


def test_a_ratio_of_densities_too_small_for_floats(field_of):
    field = field_of(x="-x*y/(x + y)", y="-y")
    rates = Flow(field.variables, field.rates, field.variables).rates(np.array([-5000.0, -5000 + math.log(3)]))
    assert rates == pytest.approx([-0.75, -1])


def test_names_do_not_reach_the_code(field_of):
    field = field_of(**{"v1": "lambda - v1", "lambda": "where", "where": "-v1"})
    assert Flow(field.variables, field.rates).rates(np.array([1.0, 5.0, 9.0])) == [4, 9, -1]


def test_no_value_is_nan(field_of):
    field = field_of(x="log(x - 1)")
    assert math.isnan(Flow(field.variables, field.rates).rates(np.array([0.5]))[0])
