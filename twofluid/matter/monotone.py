"""Monotone cubic interpolation, as in SciPy's PCHIP, which would double a command's start-up."""

import numpy as np

from ..base.arrays import Array


def subdivided(x: Array, y: Array, parts: Array, jumps: Array) -> tuple[Array, Array]:
    """The curve through points with rising x and y, with each interval cut into its ``parts``.

    An interval marked in ``jumps`` is straight, and does not bend its neighbours.
    """
    width, rise = np.diff(x), np.diff(y)
    secant = rise / width
    inner = _slopes_between(width, secant)
    first = np.where(jumps | np.r_[True, jumps[:-1]], secant, np.r_[0, inner])
    last = np.where(jumps | np.r_[jumps[1:], True], secant, np.r_[inner, 0])

    row = np.repeat(np.arange(parts.size), parts)
    t = (np.arange(row.size) - (np.cumsum(parts) - parts)[row]) / parts[row]
    bulge = t * (1 - t) * ((1 - t) * (first - secant)[row] - t * (last - secant)[row])
    return (
        np.r_[x[row] + t * width[row], x[-1]],
        np.r_[y[row] + t * rise[row] + bulge * width[row], y[-1]],
    )


def _slopes_between(width: Array, secant: Array) -> Array:
    """The weighted harmonic mean of Fritsch & Butland (1984)."""
    left, right = 2 * width[1:] + width[:-1], width[1:] + 2 * width[:-1]
    below = left * secant[1:] + right * secant[:-1]
    return (left + right) * secant[:-1] * secant[1:] / np.where(below > 0, below, 1)
