"""A fitted glitch, as lines of a .par file."""

import itertools

from ...base.units import DAY
from .result import FitResult


def glitch_lines(result: FitResult) -> str:
    """Each decaying part needs an entry of its own. A rise is one with a negative size."""
    assert result.options.spin
    spin, entries = result.options.spin.value, result.par_entries
    decays = [(part.size, part.tau_s) for part in result.recoveries]
    phase = result.phase_step_turns
    if result.tau_s:
        decays.append((-result.size, result.tau_s))
    elif result.rise_fitted:
        phase -= result.size * spin * result.tau_best_s
    rows: list[dict[str, float]] = [{} for _ in decays] or [{}]
    rows[0] |= {
        "GLPH": phase,
        "GLF0": result.size_permanent * spin,
        "GLF1": result.spin_down_step_hz_per_s,
    }
    for row, (size, tau) in zip(rows, decays, strict=False):
        row |= {"GLF0D": size * spin, "GLTD": tau / DAY}
    numbers = itertools.chain(entries, itertools.count(result.par_glitches + 1))
    replaced = f"; in place of all lines of entries {', '.join(map(str, entries))}" * bool(entries)
    lines = [f"# A glitch of size {result.size:.6g}, from twofluid fit{replaced}"]
    for row, number in zip(rows, numbers, strict=False):
        entry = {"GLEP": result.epoch} | row
        lines += [f"{f'{name}_{number}':<10} {float(value)!r}" for name, value in entry.items()]
    return "\n".join(lines) + "\n"
