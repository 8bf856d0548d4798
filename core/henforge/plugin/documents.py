"""For reports, table readers and stream sources."""

from henforge._engine.components.documents import Report, Sheet, StreamSource, TableReader
from henforge._model.network import walk
from henforge._verification.pinch.drawing import curves_svg, trade_off_svg
from henforge._verification.pinch.wording import figure

__all__ = [
    "Report",
    "Sheet",
    "StreamSource",
    "TableReader",
    "curves_svg",
    "figure",
    "trade_off_svg",
    "walk",
]
