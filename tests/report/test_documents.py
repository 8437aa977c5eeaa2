"""Markdown and LaTeX, read by the programs that they are for."""

import re
import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from ecodyn.model.document import Paragraph, Table
from ecodyn.model.syntax import Call, Name
from ecodyn.report.escape import printable
from ecodyn.report.latex import latex_report
from ecodyn.report.markdown import markdown_blocks, markdown_report
from ecodyn.report.tex import tex_text

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def tags(markdown):
    return set(re.findall(r"<(\w+)", MARKDOWN.render(markdown)))


@pytest.mark.parametrize("text", [None, "- a", "+ a", "1. a", "2) a", "# a", "> a", "---", "    a", "&lt;", "~~a~~"])
def test_text_stays_text_in_markdown(text, awkward):
    text = text or awkward
    _, inline, _ = MARKDOWN.parse(markdown_blocks([Paragraph((text,))]))
    assert "".join(part.content for part in inline.children if part.type == "text") == printable(text).strip()
    assert tags(markdown_blocks([Paragraph((text,))])) <= {"p", "span"}


def test_a_markdown_report_has_only_its_own_markup(report):
    table = {"table", "thead", "tbody", "tr", "th", "td"}
    headings = {f"h{level}" for level in range(1, 7)}
    assert tags(markdown_report(report)) <= {"p", "span", "ul", "li", "strong", "code", "blockquote"} | table | headings


def test_a_bar_does_not_end_a_markdown_cell():
    table = Table(("a", "b"), (((Call("abs", (Name("x"),)),), ("c | d",)),))
    cells = re.findall("<td>(.*)</td>", MARKDOWN.render(markdown_blocks([table])))
    assert cells == [r"$\left\vert x\right\vert$", "c | d"]


def test_tex_text():
    assert (
        tex_text(r"\input{a} 5% é β Ж")
        == r"\textbackslash{}input\{a\} 5\% \'{e} \ensuremath{\beta} {\scriptsize[U+0416]}"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed, so the LaTeX was not compiled")
@pytest.mark.parametrize("fonts", ["lmodern.sty", "no-such-fonts.sty"])
def test_latex_compiles_and_keeps_to_the_page(report, tmp_path, fonts):
    source = latex_report(report).replace("lmodern.sty", fonts)
    (tmp_path / "report.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    assert "Missing character" not in (tmp_path / "report.log").read_text(errors="replace")
