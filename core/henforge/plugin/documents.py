"""For reports, table readers and stream sources."""

from henforge._engine.components.documents import Report, Sheet, StreamSource, TableReader
from henforge._model.network import walk
from henforge._model.repeating import why_unrepeatable
from henforge._running.baseline import Saving, saving_of
from henforge._verification.pinch.drawing import curves_svg, trade_off_svg
from henforge._verification.pinch.wording import figure

__all__ = [
    "Report",
    "Saving",
    "Sheet",
    "StreamSource",
    "TableReader",
    "curves_svg",
    "figure",
    "saving_of",
    "trade_off_svg",
    "walk",
    "why_unrepeatable",
]
