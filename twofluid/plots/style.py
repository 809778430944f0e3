"""What all figures share. Lines differ in dash and marker, so they can be read without colour."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..base.arrays import Array

# Okabe and Ito's palette, which survives colour blindness.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>P"


def line(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def markers(index: int) -> dict[str, Any]:
    return {
        "color": line(index)["color"],
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 5,
    }


def literal(text: object) -> str:
    """Users' text, which must not be read as mathematics, nor hidden as "_name" is in a legend."""
    plain = str(text).encode(errors="backslashreplace").decode()  # a file's name may be no UTF-8
    return plain.replace("$", r"\$").replace("_", "\u200b_", plain.startswith("_"))


def draw_section(axes: Axes, radius: Array, height: Array, values: Array, **style: Any) -> Any:
    """Filled contours in one quadrant, continued by symmetry to the axis and the equator."""
    radius, height, values = (
        np.pad(array, [(1, 0), (1, 1)], mode="edge") for array in (radius, height, values)
    )
    radius[:, 0] = height[:, -1] = radius[0] = height[0] = 0
    values[0] = values[1].mean()
    axes.plot(radius[-1], height[-1], color="black", linewidth=0.8)
    axes.set(aspect="equal", xlim=(0, 1.02), ylim=(0, 1.02))
    return axes.contourf(radius, height, values, **style)
