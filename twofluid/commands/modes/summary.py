"""The modes in a few lines, for people."""

from ..common.summaries import Content, star_title


def summary(c: Content) -> str:
    lines = [
        star_title(c),
        f"  {'mode':<28}{'l':>3}{'omega':>11}{'error':>8}{'Hz':>10}"
        f"{'damping 1/s':>13}{'comoving':>10}{'GW time s':>11}",
    ]
    for m in c["modes"]:
        radiation = f"{m['gw_damping_time_s']:.3g}" if m["gw_damping_time_s"] else "-"
        lines.append(
            f"  {m['label']:<28}{m['l']:>3}{m['omega']:>11.6f}{m['omega_error']:>8.0e}"
            f"{m['frequency_hz']:>10.2f}{m['damping_per_s']:>13.4g}"
            f"{m['comoving_share']:>10.3f}{radiation:>11}"
        )
    left_out = f" It did not confirm {c['unresolved']} more, which are left out." * bool(
        c["unresolved"]
    )
    return "\n".join(
        [*lines, f"Errors are twice the change on a {c['finer_grid']} grid.{left_out}"]
    )
