"""The star in a few lines, for people."""

from ..common.summaries import Content, duration, star_title, table


def summary(c: Content) -> str:
    constants = [f"{name} = {c[name]:.6g}" for name in ("k", "k_n", "k_p") if c[name]]
    return table(
        star_title(c),
        ("axis ratio", f"{c['axis_ratio']:.7g}"),
        ("omega", f"{c['omega']:.6g} code units; period {duration(c['period_s'])}"),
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
        ("unit of time", duration(c["time_unit_s"])),
        ("equation of state", ", ".join(constants)),
    )
