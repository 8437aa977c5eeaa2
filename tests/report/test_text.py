"""Terminal text."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from ecodyn.report.claims_text import show_claim
from ecodyn.report.terminal import Terminal, wrap


def shown(action, width=80):
    action(Terminal(output := io.StringIO(), width))
    return output.getvalue()


@settings(derandomize=True, deadline=None)
@given(st.text("ab漁*/, ", max_size=200), st.integers(2, 40))
def test_wrapping_fits_and_loses_nothing(text, width):
    lines = wrap(text, width)
    assert max(map(cell_len, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


@pytest.mark.parametrize("width", [40, 80])
def test_everything_fits_and_stays_text(report, width):
    def everything(terminal):
        for claim in report.checked.model.claims:
            show_claim(terminal, report.checked, claim)
        terminal.blocks(report.analysis)

    text = shown(everything, width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert "[red]red[/]" in text
    assert r"\x1b[31m" in text
    assert not {"\x1b", "\u202e"} & set(text)


def test_text_cannot_become_a_workflow_command():
    assert shown(lambda terminal: terminal.field("", "::error::a ##[error]b")).strip() == ": :error::a ## [error]b"


def test_a_table_becomes_records_where_columns_cannot_fit():
    header = ["Name", "Exists", "Stable"]
    assert shown(lambda terminal: terminal.table(header, [["E1", "a > b", "never"]])).splitlines()[:3] == [
        "Name  Exists  Stable",
        "----  ------  ------",
        "E1    a > b   never",
    ]
    lines = shown(lambda terminal: terminal.table(header, [["E1", "a + " * 200, "never"]])).splitlines()
    assert (lines[0], lines[-2]) == ("E1", "  Stable  never")
