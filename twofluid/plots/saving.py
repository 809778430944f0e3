"""Save a figure."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from ..files.safely import write_bytes


def save_figure(figure: Figure, target: Path, overwrite: bool) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=target.suffix.lower()[1:], dpi=150)
    write_bytes(target, buffer.getvalue(), overwrite)
