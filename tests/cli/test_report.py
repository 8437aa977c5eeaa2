import shutil
import subprocess

import pytest

QUICK = "--no-figures", "--no-proofs", "--no-analysis"


def test_html_holds_its_figures(ecodyn, model):
    done = ecodyn("report", "model.yaml", "--no-proofs", "--no-analysis", "-o", "out/page.html")
    assert (done.exit_code, done.stderr) == (0, "")
    assert [path.name for path in model.with_name("out").iterdir()] == ["page.html"]
    page = (model.with_name("out") / "page.html").read_text(encoding="utf-8")
    assert page.count('<img src="data:image/svg+xml;base64,') == 2
    assert "The counterexample to thm-2" in page
    assert "if: K*(e - m) &lt; e + m" in page


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed, so the LaTeX was not compiled")
def test_latex_compiles_with_its_figures(ecodyn, model):
    assert ecodyn("report", "model.yaml", "--no-proofs", "--claim", "prop-1", "-o", "50%_report.tex").exit_code == 0
    assert (model.with_name("50-report-figures") / "figure-1.pdf").exists()
    model.with_name("50%_report.tex").rename("report.tex")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "report.tex"], capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_markdown(ecodyn, model):
    assert ecodyn("report", "model.yaml", *QUICK, "-o", "report.md").exit_code == 0
    text = model.with_name("report.md").read_text(encoding="utf-8")
    assert text.index("## Summary") < text.index("### thm-2: refuted (expected verified)")
    assert "This statement holds, but step prop-1-step of its proof does not." in text


@pytest.mark.parametrize("output", ["report.pdf", "model.yaml", "model.yaml/report.html"])
def test_a_bad_target_is_refused(ecodyn, model, output):
    done = ecodyn("report", "model.yaml", "-o", output)
    assert done.exit_code == 2
    assert list(model.parent.iterdir()) == [model]
