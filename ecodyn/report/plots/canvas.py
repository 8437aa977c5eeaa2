"""The common style, and figures as bytes."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ecodyn.model.model import Model
from ecodyn.report.escape import printable

# Okabe and Ito's colours, which stay apart under colour blindness. Dashes and shapes repeat what colour says.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
DASHES = ("-", (0, (5, 1.5)), (0, (4, 1.2, 1, 1.2)), (0, (1.2, 1.2)))
INK, FAINT = "#222222", "#b8b8b8"

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": 9.5,
    "figure.titlesize": 11,
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handletextpad": 0.3,
    "legend.columnspacing": 1.3,
    "grid.color": "#e2e2e2",
    "lines.linewidth": 1.5,
    "hatch.linewidth": 0.6,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
# Without dates, the same plot is the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


@contextmanager
def _styled(salt: str) -> Iterator[None]:
    with style.context(["default", _STYLE, {"svg.hashsalt": salt}]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the font lacks, and of empty or flat data
        yield


def render(draw: Callable[[Figure], None], file_format: str, dpi: int = 150, salt: str = "ecodyn") -> bytes:
    """What `draw` puts on a new figure, as png, svg or pdf. `salt` keeps the ids of SVGs on one page apart."""
    with _styled(salt):
        figure, stream = Figure(), io.BytesIO()
        draw(figure)
        figure.savefig(stream, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
    return stream.getvalue()


def label(text: str, width: int = 40) -> str:
    text = printable(text)
    return text if len(text) <= width else f"{text[: width - 1]}…"


def described(model: Model, name: str) -> str:
    """A name, with its description if that is short."""
    description = model.descriptions.get(name, "")
    return label(f"{name} ({description})" if 0 < len(description) <= 32 else name, 48)


def heading(figure: Figure, *lines: str) -> None:
    width = int(figure.get_figwidth() * 11)
    figure.suptitle("\n".join(part for line in lines for part in textwrap.wrap(printable(line), width, max_lines=2)))


def legend(figure: Figure | SubFigure, entries: Mapping[str, Artist]) -> None:
    """Below the plot, in as many columns as fit."""
    if entries:
        fitting = max(1, int(figure.bbox.width / figure.dpi * 14 / (max(map(len, entries)) + 8)))
        # The space keeps a name that begins with an underscore from being hidden.
        labels = [f" {text}" for text in entries]
        figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=fitting)


def plain_log_ticks(axis: Axis) -> None:
    """Matplotlib's own are markup, which these plots do not read."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    low, high = axis.get_view_interval()
    axis.set_minor_formatter(NullFormatter() if high > 12 * low else FuncFormatter(lambda value, _: f"{value:g}"))
