import json
import sys
import time

import pytest


def listed(done):
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)["models"][0]


def test_json_at_fixed_values(ecodyn):
    found = listed(ecodyn("equilibria", "model.yaml", "--scenario", "fig1", "--format", "json"))
    assert (found["complete"], found["families"]) == (True, [])
    assert [each["name"] for each in found["equilibria"]] == ["E0", "E1", "E2"]
    inner = found["equilibria"][2]
    assert (inner["point"], inner["exact"], inner["stability"]) == (
        {"x": 1, "y": 1.5},
        {"x": "1", "y": "3/2"},
        "unstable",
    )
    assert inner["eigenvalues"] == [pytest.approx([0.0625, sign * 0.2997], abs=1e-4) for sign in (1, -1)]


def test_set_overrides_the_scenario(ecodyn):
    text = ecodyn("equilibria", "model.yaml", "--scenario", "fig1", "--set", "K=3").stdout
    assert "E2 (1, 1.33333) nonhyperbolic 0±0.2887i Exactly, at E2: y = 4/3" in " ".join(text.split())
    assert "It is proved that there are no others." in text


@pytest.mark.parametrize("narrowing", [["--interior"], ["--equilibrium", "E2"]])
def test_one_face_is_not_called_complete(ecodyn, narrowing):
    found = listed(ecodyn("equilibria", "model.yaml", "--scenario", "fig1", *narrowing, "--format", "json"))
    assert [each["name"] for each in found["equilibria"]] == ["E2"]
    assert (found["complete"], found["only"]["complete"]) == (False, True)


def test_a_continuum_is_a_family(ecodyn, model):
    model.write_text("equations: {x: y - x, y: x - y}")
    [family] = listed(ecodyn("equilibria", "model.yaml", "--format", "json"))["families"]
    assert family["dimension"] == 1
    assert family["exact"]["x"] == family["exact"]["y"]
    assert "A family of dimension 1" in ecodyn("equilibria", "model.yaml").stdout


def test_an_algebraic_number_is_given_a_letter(ecodyn, model):
    model.write_text("equations: {x: 1 - x - x^5 + x^2*theta, y: x^2 - y}")
    text = ecodyn("equilibria", "model.yaml", "--set", "theta=3").stdout
    assert text.count("root(") == 1
    assert "theta1 = root(" in text


def test_an_xpp_file_is_read_at_its_own_values(ecodyn, model):
    model.with_name("logistic.ode").write_text("par k=3\nx'=x*(1-x/k)\ninit x=1\ndone\n")
    found = listed(ecodyn("equilibria", "logistic.ode", "--format", "json"))
    assert sorted(each["exact"]["x"] for each in found["equilibria"]) == ["0", "3"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--scenario fig2", "Did you mean `fig1`?"),
        ("--set k=1", "Did you mean `K`?"),
        ("--set K", "Write NAME=VALUE"),
        ("--set x=1", "`x` is a variable"),
        ("--set K=-1", "`K` is positive"),
        ("--set K=0", "`K` is positive"),
        ("--set K=r", "is not a number"),
        ("--set K=1/0", "is not a number"),
        ("--scenario fig1 --set e=2", "model.yaml:6: these values break the assumption `e <= a`"),
        ("--equilibrium E22", "Did you mean `E2`?"),
        ("--equilibrium E2 --interior", "not both"),
    ],
)
def test_bad_settings(ecodyn, arguments, said):
    done = ecodyn("equilibria", "model.yaml", *arguments.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


def test_symbolic_parameters_give_formulas(ecodyn):
    assert "m/(e - m)" in ecodyn("equilibria", "model.yaml", "--equilibrium", "E2").stdout
    found = listed(ecodyn("equilibria", "model.yaml", "--set", "m=1", "--format", "json"))
    assert (found["symbolic"], found["complete"]) == (True, True)
    assert [each["name"] for each in found["equilibria"]] == ["E0", "E1", "E2"]


@pytest.mark.skipif(sys.platform != "linux", reason="only forked workers inherit a patch")
def test_a_search_that_hangs_is_cut_short(ecodyn, monkeypatch):
    monkeypatch.setattr("ecodyn.dynamics.listing.find_equilibria", lambda *arguments: time.sleep(600))
    done = ecodyn("equilibria", "model.yaml", "--scenario", "fig1", "--timeout", "0.1", "--format", "json")
    assert (done.exit_code, json.loads(done.stdout)["models"][0]["complete"]) == (3, False)
    assert "Try --interior" in done.stderr
