"""Each command's summary for people, made from the content that ``--json`` prints."""

from typing import Any

from ..inputs.options import describe_point
from ..units import time_unit_for

Content = dict[str, Any]

_MOST_FAILURES = 10


def _table(title: str, *rows: tuple[str, str] | None) -> str:
    return "\n".join([title, *(f"  {row[0]:<22}{row[1]}" for row in rows if row)])


def _time(seconds: float | None, code: float | None = None) -> str:
    if seconds is None:
        return "none"
    size, unit = time_unit_for(abs(seconds))
    return f"{seconds / size:.5g} {unit}" + ("" if code is None else f"  ({code:.6g} code units)")


def _star_title(content: Content) -> str:
    star, options = content.get("star", content), content["options"]
    return (
        f"Model {options['model']}: {options['mass']:g} solar masses, {options['radius']:g} km, "
        f"{star['spin_hz']:.5g} Hz" + (f", grid {options['grid']}" if "grid" in options else "")
    )


def star(c: Content) -> str:
    constants = [f"{name} = {c[name]:.6g}" for name in ("k", "k_n", "k_p") if c[name]]
    return _table(
        _star_title(c),
        ("axis ratio", f"{c['axis_ratio']:.7g}"),
        ("omega", f"{c['omega']:.6g} code units; period {_time(c['period_s'])}"),
        ("omega / Kepler", f"{c['omega_over_kepler']:.5f}"),
        (
            "mass shedding",
            f"omega {c['omega_kepler']:.5f}, axis ratio {c['axis_ratio_kepler']:.4f}, "
            f"{c['kepler_hz']:.5g} Hz",
        ),
        ("T / |W|", f"{c['t_over_w']:.6g}"),
        (
            "inertia, neutrons",
            f"{c['inertia_n_g_cm2']:.5g} g cm²  ({c['inertia_n']:.6g} code units)",
        ),
        (
            "inertia, protons",
            f"{c['inertia_p_g_cm2']:.5g} g cm²  ({c['inertia_p']:.6g} code units)",
        ),
        ("mass", f"{c['mass']:.6g} code units"),
        ("central density", f"{c['central_density_g_cm3']:.5g} g/cm³"),
        ("unit of time", _time(c["time_unit_s"])),
        ("equation of state", ", ".join(constants)),
    )


def glitch(c: Content) -> str:
    tau = _time(c["tau_s"], c["tau"]) if c["tau"] else f"none: {c['tau_reason']}"
    noise = ": ONLY NUMERICAL NOISE" * c["strain_is_noise"]
    errors = c["errors"] or {}
    changes = [f"{name} {value:.0e}" for name, value in errors.items() if isinstance(value, float)]
    return _table(
        _star_title(c),
        ("spin-up time, tau", tau),
        ("bulk formula", _time(c["tau_formula_s"], c["tau_formula"])),
        c["rise_time"] and ("rise to 63 %", _time(c["rise_time_s"], c["rise_time"])),
        ("overshoot", f"{c['overshoot']:.1%} of the final gain")
        if (c["overshoot"] or 0) > 5e-4
        else None,
        ("neutrons' change", f"{c['delta_omega_n']:.5g} of the spin"),
        ("peak strain", f"{c['max_strain']:.3g} at {c['options']['distance']:g} kpc{noise}"),
        (
            "radiated energy",
            f"{c['radiated_energy_erg']:.3g} erg in {_time(c['duration_s'])}{noise}",
        ),
        ("friction's heat", f"{c['heat_erg']:.3g} erg in {_time(c['until_s'])}"),
        c["snr"] and ("signal-to-noise", f"{c['snr']:.2g} in {c['options']['detector']}"),
        (
            "conservation errors",
            f"energy {c['energy_error']:.0e}, mass {c['mass_error']:.0e}, "
            f"angular momentum {c['angular_momentum_error']:.0e}",
        ),
        (f"errors, from {errors['grid']}", ", ".join(changes)) if errors else None,
    )


def modes(c: Content) -> str:
    lines = [
        _star_title(c),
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


def _bodies_title(kind: str, c: Content) -> str:
    bodies = f"I_p/I = {c['inertia_share']:.4g}, entrainment {c['entrainment']:.4g}"
    return f"{kind} at {c['spin_hz']:.5g} Hz: {bodies}"


def bulk(c: Content) -> str:
    return _table(
        _bodies_title("Bulk glitch", c),
        ("spin-up time, tau", _time(c["tau_s"], c["tau"])),
        ("initial lag", f"{c['initial_lag']:.5g} of the spin"),
        ("neutrons' change", f"{c['delta_omega_n']:.5g} of the spin"),
        ("dissipated energy", f"{c['dissipated_energy_erg']:.4g} erg"),
        ("two-fluid estimate", f"{c['two_fluid_energy_erg']:.4g} erg"),
        ("starquake estimate", f"{c['starquake_energy_erg']:.4g} erg"),
        c["friction_lower"] and ("the rise time needs", f"B > {c['friction_lower']:.4g}"),
    )


def spindown(c: Content) -> str:
    return _table(
        _bodies_title("Spin-down", c),
        ("time scale", f"{_time(c['tau_s'])}; with entrainment {_time(c['tau_protons_s'])}"),
        ("protons", f"{c['spin_rate_p_hz_per_s']:+.4g} Hz/s"),
        ("neutrons", f"{c['spin_rate_n_hz_per_s']:+.4g} Hz/s"),
        ("spins up", c["spins_up"] or "neither fluid"),
        (
            f"lag of {c['options']['critical_lag']:g}",
            f"after {_time(c['lag_time_s'])}" if c["lag_time_s"] else "never",
        ),
    )


def fit(c: Content) -> str:
    level = f"at {100 * c['options']['confidence']:g} %"
    rise = f"{c['tau_s']:.4g} ± {c['tau_error_s']:.2g} s" if c["tau_s"] else "not resolved"
    return _table(
        f"{c['pulses']} pulses over {_time(c['span_s'])}, scatter {_time(c['rms_s'])}",
        ("size", f"{c['size']:.5g} ± {c['size_error']:.2g}"),
        ("rise time, tau", rise),
        c["tau_upper_s"] and ("upper limit", f"tau < {c['tau_upper_s']:.3g} s {level}"),
        c["friction"] and ("friction", f"B = {c['friction']:.3g}"),
        c["friction_lower"]
        and (
            "lower limit",
            f"B > {c['friction_lower']:.3g} {level}, in family {c['options']['model']}",
        ),
        ("epoch moved by", f"{c['epoch_shift_s']:+.3g} s") if c["epoch_shift_s"] else None,
        *(("assumes", text) for text in c["assumptions"]),
    )


def sweep(c: Content) -> str:
    lines = [f"  {describe_point(case)}" for case in c.get("list", ())]
    lines.append(
        f"{c['cases']} cases: {c['ok']} ok, {c['failed']} failed, {c['pending']} pending; "
        f"{c['computed']} computed now" + (f". Output: {c['output']}" if c["output"] else "")
    )
    lines += [f"  failed: {f['case']}: {f['reason']}" for f in c["failures"][:_MOST_FAILURES]]
    if c["failed"] > _MOST_FAILURES:
        lines.append("  The other reasons are in the dataset 'message'.")
    return "\n".join(lines)


def plot(c: Content) -> str:
    return f"Wrote {c['output']}" if c["output"] else "Window closed"
