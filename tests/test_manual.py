"""The sessions shown in the README and the tutorial are run, and must print what they show.

A `yaml` block that begins with `# NAME` is saved under that name. In a `console` block, `...` stands for any lines.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_sessions(page, tmp_path):
    commands = 0
    for kind, body in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL):
        if kind == "yaml" and body.startswith("# "):
            (tmp_path / body.split()[1]).write_text(body, encoding="utf-8")
        for session in body.split("$ ecodyn ")[1:] if kind == "console" else ():
            command, _, shown = session.partition("\n")
            arguments = [sys.executable, "-m", "ecodyn", *shlex.split(command)]
            done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
            pattern = ".*".join(map(re.escape, shown.split("...\n")))
            assert re.fullmatch(pattern, done.stdout, re.DOTALL), done.stdout + done.stderr
            commands += 1
    assert commands


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([\w./-]+\.(?:md|png|yaml|py))[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
