"""How a claim's region is marked on a sweep."""

from __future__ import annotations

from typing import Any

from ecodyn.numerics.flow import Mask
from ecodyn.referee.overlay import Overlay
from ecodyn.report.plots.canvas import label


def overlay_layers(overlay: Overlay) -> list[tuple[str, Mask, dict[str, Any]]]:
    """The words, the cells and the look of each layer that is not empty. Hatching tells them apart."""
    layers = (
        (f"claimed by {label(overlay.claim.id, 30)}", overlay.claimed, "//", "#555555"),
        ("claimed, but false", overlay.contradicted, "xxx", "#B00020"),
        ("true, but ruled out by the claim", overlay.omitted, "..", "#B00020"),
    )
    return [
        (words, cells, {"hatch": hatch, "edgecolor": colour, "facecolor": "none", "linewidth": 0.9})
        for words, cells, hatch, colour in layers
        if cells.any()
    ]
