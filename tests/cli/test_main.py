"""What all commands share: start-up, errors, pipes and terminals."""

import os
import re
import subprocess
import sys

import pytest

from ecodyn import __version__
from ecodyn.cli import COMMANDS

ECODYN = [sys.executable, "-m", "ecodyn"]


def imported(*arguments):
    done = subprocess.run([sys.executable, "-X", "importtime", *ECODYN[1:], *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(re.findall(r"\| +(\w+)", done.stderr))


def test_help_imports_nothing_slow():
    assert not imported("--help") & {"sympy", "numpy", "scipy", "flint", "z3", "rich", "lark", "yaml"}


def test_equilibria_of_a_rational_model_need_neither_sympy_nor_scipy(model, monkeypatch):
    monkeypatch.setenv("ECODYN_DEBUG", "1")  # so that the workers' imports show too
    modules = imported("equilibria", str(model), "--scenario", "fig1")
    assert "flint" in modules
    assert not modules & {"sympy", "scipy"}


def test_version(ecodyn):
    assert ecodyn("--version").stdout == f"ecodyn {__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(ecodyn, command):
    done = ecodyn(command, "--help")
    assert done.exit_code == 0
    assert done.stdout.startswith(f"Usage: ecodyn {command} ")


def test_a_mistyped_command(ecodyn):
    done = ecodyn("analyse")
    assert done.exit_code == 2
    assert "Did you mean 'analyze'?" in done.stderr


@pytest.mark.parametrize(("words", "offered"), [("ch", "check-claims"), ("explain agw", "agwu-2017")])
def test_shell_completion(ecodyn, words, offered):
    asked = {
        "_ECODYN_COMPLETE": "bash_complete",
        "COMP_WORDS": f"ecodyn {words}",
        "COMP_CWORD": str(len(words.split())),
    }
    assert ecodyn(env=asked).stdout.split() == [f"plain,{offered}"]


def test_bad_input_has_its_place_and_no_traceback(ecodyn, model):
    model.write_text(model.read_text().replace("stable: E2", "stable: E22"))
    done = ecodyn("check-claims", "model.yaml")
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("error: model.yaml:24: ")
    assert "Did you mean `E2`?" in done.stderr


def test_an_internal_error_is_brief_unless_debugging(ecodyn, monkeypatch):
    monkeypatch.setattr("ecodyn.model.bundled.bundled_models", lambda: 1 / 0)
    done = ecodyn("models", env={"ECODYN_DEBUG": None})
    assert done.exit_code == 70
    assert "ZeroDivisionError" in done.stderr
    assert "Traceback" not in done.stderr
    with pytest.raises(ZeroDivisionError):
        ecodyn("models", env={"ECODYN_DEBUG": "1"})


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
@pytest.mark.parametrize("output_format", ["text", "json"])
def test_a_closed_pipe_is_quiet(model, output_format):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*ECODYN, "check-claims", str(model), "--claim", "prop-1", "--format", output_format]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def on_a_terminal(arguments, **variables):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
    with subprocess.Popen([*ECODYN, *arguments], stdout=theirs, stderr=theirs, env=environment | variables):
        os.close(theirs)
        output = b""
        try:
            while chunk := os.read(ours, 4096):
                output += chunk
        except OSError:  # how Linux tells that the other end has closed
            pass
    os.close(ours)
    return output.decode()


def test_colour_and_progress_on_a_terminal(model):
    arguments = ["check-claims", str(model), "--claim", "prop-1"]
    coloured, plain = on_a_terminal(arguments), on_a_terminal(arguments, NO_COLOR="1")
    assert "\x1b[1;32mverified" in coloured
    assert "Checking claims" in coloured
    assert "verified" in plain
    assert not re.search(r"\x1b\[[\d;]*[349]\d(;[\d;]*)?m", plain)


def test_greek_names_on_an_ascii_terminal(model):
    model.write_text("name: α model\nequations: {x: α - x}\nclaims: [{id: c, count: 1}]", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*ECODYN, "check-claims", str(model)], capture_output=True, env=environment)
    assert done.returncode == 0
    assert done.stdout.startswith(rb"\u03b1 model")


def test_models_lists_the_bundled_ones(ecodyn):
    assert "agwu-2017: Prey-predator fishery" in ecodyn("models").stdout
    assert '"id": "tilahun-2016"' in ecodyn("models", "--format", "json").stdout
