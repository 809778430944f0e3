"""The figure of a real star: its profile, and its place on its matter's mass–radius curve."""

from pathlib import PurePath

import numpy as np
from matplotlib.figure import Figure

from ...plots.style import line, literal, markers
from .result import RealStarResult


def draw(figure: Figure, result: RealStarResult) -> None:
    figure.set_size_inches(10, 4.2)
    name = literal(PurePath(str(result.options.eos)).name)
    figure.suptitle(f"{name}: {result.mass_msun:g} solar masses, {result.radius_km:.4g} km")
    inside, family = figure.subplots(1, 2)
    profile, centre = result.profile, result.central_density_g_cm3
    curves = {f"density over {centre:.3g} g/cm³": profile.density_g_cm3 / centre}
    if (pressure := profile.pressure_dyn_cm2) is not None:
        curves[f"pressure over {pressure[0]:.3g} dyn/cm²"] = pressure / pressure[0]
        curves["frame dragging, ω/Ω"] = profile.dragging
    for index, (label, values) in enumerate(curves.items()):
        inside.plot(profile.radius_km, values, label=label, **line(index))
    if result.crust_thickness_km:
        base = result.radius_km - result.crust_thickness_km
        label = f"crust, {result.crust_inertia_share:.1%} of the inertia"
        inside.axvspan(base, result.radius_km, color="0.9", label=label)
    inside.set(xlabel="radius (km)", xlim=(0, result.radius_km), ylim=(0, 1.45))
    inside.set_yticks(np.linspace(0, 1, 6))
    inside.legend(loc="upper left", fontsize="small")

    masses, radii = result.mass_radius.mass_msun, result.mass_radius.radius_km
    family.plot(radii, masses, label="stable stars", **line(0))
    family.plot(result.radius_km, result.mass_msun, linestyle="", label="this star", **markers(1))
    if result.max_mass_msun:
        label = f"maximum mass, {result.max_mass_msun:.3f}"
        family.plot(radii[-1], masses[-1], linestyle="", label=label, **markers(2))
    family.set(xlabel="radius (km)", ylabel="mass (solar masses)", ylim=(0, None))
    family.set_xlim(0.8 * min(np.nanmin(radii), result.radius_km), 1.4 * result.radius_km)
    family.legend()
