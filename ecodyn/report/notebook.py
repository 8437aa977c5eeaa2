"""Models and results as Jupyter shows them."""

from __future__ import annotations

from collections.abc import Sequence

from ecodyn.model.document import Section
from ecodyn.model.model import Model
from ecodyn.referee.result import ClaimResult
from ecodyn.report.checked import Checked, tally
from ecodyn.report.content import entries, model_blocks
from ecodyn.report.markdown import markdown_blocks, markdown_entry


def model_markdown(model: Model) -> str:
    return markdown_blocks([Section(model.name, model_blocks(model))], 4)


def results_markdown(model: Model, results: Sequence[ClaimResult]) -> str:
    parts = [markdown_entry(each, 4) for each in entries(Checked(model, {result.id: result for result in results}))]
    return "\n\n".join([f"**{tally(results)}.**", *parts] if len(parts) > 1 else parts)
