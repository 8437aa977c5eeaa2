import csv
import io
import json
import pickle
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner

from ecodyn.cli import main
from ecodyn.numerics.simulation import simulate
from ecodyn.report.figures import scenario_figures
from ecodyn.report.numeric_data import to_csv
from ecodyn.report.plot_files import plot_simulation


def ecodyn(line, exits=0):
    result = CliRunner().invoke(main, line.split())
    assert result.exit_code == exits, result.output
    return result


def words_in(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_csv_is_all_that_is_on_standard_output(predation_file):
    result = ecodyn("simulate model.yaml --until 1 --steps 10 --initial x=2,y=1/2 --format csv")
    header, *rows = result.stdout.splitlines()
    assert (header, rows[0], len(rows)) == ("t,x,y", "0,2,0.5", 11)
    assert rows[3].startswith("0.3,") and "attracting cycle" in result.stderr


def test_json_and_plot(predation_file):
    ecodyn("simulate model.yaml --set K=2 --format json -o run.json --plot run.svg")
    data = json.loads(Path("run.json").read_text())
    (run,) = data["models"]
    assert (data["schema"], run["fate"]["equilibrium"], run["stop"]) == (1, "E2", None)
    assert run["series"]["x"][-1] == pytest.approx(1, abs=0.01)
    assert all(word in words_in(Path("run.svg").read_text()) for word in ("dx/dt = 0", "E2", "saddle", "stable"))


def test_blow_up(tmp_path):
    (tmp_path / "burst.yaml").write_text("equations: {x: x^2}")
    result = ecodyn(
        f"simulate {tmp_path}/burst.yaml --initial x=1 --until 2 --steps 4 --format csv --plot {tmp_path}/a.pdf", 1
    )
    assert len(result.stdout.splitlines()) == 3 and "t = 1: the solution blows up" in result.stderr
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_oscillation_leaves_the_state_called_stable(tmp_path):
    result = ecodyn(f"simulate agwu-2017 --witness thm-4.4 --format json --plot {tmp_path}/a.png")
    (run,) = json.loads(result.stdout)["models"]
    predators = run["series"]["P"]
    assert run["fate"]["kind"] == "cycle" and np.ptp(predators[-40:]) > 2 * np.ptp(predators[:20])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate model.yaml --witness alone", "no counterexample"),
        ("simulate model.yaml --plot a.gif", ".png, .svg or .pdf"),
        ("simulate model.yaml --plot a.png --axes x", "two or three"),
        ("simulate odhiambo-2023", "Choose a --scenario"),
        ("simulate agwu-2017", "--initial P1=1"),
        ("sweep model.yaml --vary K --claim nothing", "no claim"),
    ],
)
def test_bad_input(predation_file, line, message):
    assert message in ecodyn(line, 2).stderr


def test_sweep_formats(predation_file):
    line = "sweep model.yaml --vary K=0.4:5 --points 6 --claim always"
    assert "Its statement is false at 3," in ecodyn(f"{line} --plot a.svg").stdout
    assert all(word in words_in(Path("a.svg").read_text()) for word in ("Hopf", "claimed, but false"))
    rows = list(csv.DictReader(io.StringIO(ecodyn(f"{line} --format csv").stdout)))
    assert {row["kind"] for row in rows} == {"equilibrium", "transcritical", "hopf", "cycle_min", "cycle_max"}
    (data,) = json.loads(ecodyn(f"{line} --format json --no-cycles").stdout)["models"]
    assert [each["exact"] for each in data["bifurcations"]] == ["1", "3"]


def test_map_formats(predation_file):
    line = "sweep model.yaml --vary K=0.1:10 --vary m=0.1:2 --log --points 6"
    (data,) = json.loads(ecodyn(f"{line} --format json --plot a.svg").stdout)["models"]
    assert data["regions"][data["map"][0][0]]["stable"] == ["E1"] and data["map"][0][-1] is None
    assert "none stable" in words_in(Path("a.svg").read_text())
    assert ecodyn(f"{line} --format csv").stdout.splitlines()[:2] == [
        "K,m,equilibria,stable,nonhyperbolic",
        "0.1,0.1,2,E1,",
    ]


def test_a_claim_on_a_face_is_swept_there(predation_file):
    (data,) = json.loads(ecodyn("sweep model.yaml --vary K --points 5 --claim alone --format json").stdout)["models"]
    assert all(data["claim"]["claimed"]) and not any(data["claim"]["contradicted"])


def test_text_stays_text(predation, tmp_path):
    name = r"$\frac{1 <b>&"
    run = simulate(replace(predation, name=name, descriptions={"x": "$\\bad$"}), until=1)
    plot_simulation(run, tmp_path / "a.svg", "series", log=True)
    words = words_in((tmp_path / "a.svg").read_text())
    assert name in words and "$\\bad$" in words and "mathdefault" not in words
    assert to_csv([["=1+1", "a,b", -1.5]]) == '\'=1+1,"a,b",-1.5\n'


def test_figures_for_a_report(predation):
    (figure,) = pickle.loads(pickle.dumps(scenario_figures(predation)))
    assert figure.svg.startswith("<svg") and "attracting cycle" in figure.caption
    assert figure.pdf().startswith(b"%PDF")
