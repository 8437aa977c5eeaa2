import runpy
from pathlib import Path

import ecodyn
from ecodyn.report.checked import Checked

FINDINGS = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "findings.py"))
PAPER = """
name: Harvesting
equations: {x: r*x*(1 - x) - h*x}
equilibria: {E0: [0], E1: [+]}
claims:
  - {id: one, where: Theorem 1, stable: E1}
  - {id: step, where: "Theorem 1, proof", holds: ddt(x) > 0, supports: one}
  - {id: two, where: Theorem 2, says: The stock | lasts., exists: E1}
"""


def test_the_page_lists_theorems_and_their_corrections():
    model = ecodyn.loads(PAPER)
    results = model.check()
    page = FINDINGS["page"]({"paper": Checked(model.record, dict(results))})
    assert "| `paper` | 3 | 1 | 2 | 0 | 0 |" in page
    assert "**Hold:** Theorem 1 (`one`, with 1 step of its proof refuted)." in page
    assert rf"| Theorem 2 (`two`) | The stock \| lasts. | exact: `{results['two'].correction.text}` |" in page
    assert "`step`" not in page
