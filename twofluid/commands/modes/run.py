"""The star's oscillation modes: found on two grids, named, and followed across entrainment."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Array
from ...base.doubts import Doubt, Kind
from ...base.progress import Progress
from ...evolution.eigen import Eigenpair, eigenpairs
from ...hydro import sections
from ...hydro.labels import Character, characterise
from ...hydro.operator import Operator
from ...hydro.probes import mass_multipole
from ..common.background import summarise
from ..common.setup import ERROR_PER_CHANGE, Setup
from .options import ModesOptions
from .result import Eigenfunctions, Mode, ModesResult, Tracks

_CONFIRMED = 1e-3  # the largest relative change on the finer grid of a mode that is listed


@dataclass(frozen=True)
class Found:
    pair: Eigenpair
    character: Character
    gw_rate: float


def run(options: ModesOptions, progress: Progress | None = None) -> ModesResult:
    setup = Setup(options)
    options = setup.options
    low, high = options.window(setup.scales.hertz(1.0))
    operator = setup.operator(setup.shape)
    finer_shape = setup.refined(1.2)
    candidates = analyse(setup, operator, low, high, options.inertial)
    finer = analyse(setup, setup.operator(finer_shape), 0.99 * low, 1.01 * high, options.inertial)
    checked = [(found, _counterpart(found, finer)) for found in candidates]
    confirmed = [(found, twin) for found, twin in checked if twin]
    lost = [found for found, twin in checked if not twin and not found.pair.inertial]
    names = Counter(
        (f.character.name, f.character.kind) for f, _ in confirmed if not f.pair.inertial
    )

    warnings = setup.warnings(operator)
    # Every grid runs out of angles for the modes of highest l; only those of low l are news.
    if missed := [found.pair.value.imag for found in lost if found.character.order <= 4]:
        warnings.append(
            Doubt(
                Kind.RESOLUTION,
                f"{len(missed)} modes of l ≤ 4, from omega = {min(missed):.3g} up, are left out, "
                "as the grid does not resolve them: use a finer grid",
            )
        )
    return ModesResult(
        modes=tuple(
            _mode(setup, found, twin, names[found.character.name, found.character.kind] > 1)
            for found, twin in confirmed
        ),
        unresolved=len(lost),
        finer_grid="{}x{}".format(*finer_shape),
        star=summarise(setup.star, setup.scales),
        options=setup.stored_options().with_values(omega_min=low, omega_max=high),
        eigenfunctions=_eigenfunctions(operator, [found.pair.state for found, _ in confirmed]),
        tracks=_follow(operator, options.follow, low, high, progress) if options.follow else None,
        warnings=tuple(warnings),
    )


def analyse(
    setup: Setup[ModesOptions], operator: Operator, low: float, high: float, inertial: bool
) -> list[Found]:
    orders = operator.grid.angles.orders[1:]
    multipoles = np.array([mass_multipole(operator, order) for order in orders])
    found = []
    for pair in eigenpairs(operator, low, high, inertial):
        pair = replace(pair, state=_normalised(operator, pair.state))
        moments = abs(multipoles @ pair.state)
        moments[moments < 1e-7 * (abs(multipoles) @ abs(pair.state))] = (
            0  # cancelled within the solver's error
        )
        power = _power(orders, moments, pair.value.imag, setup.scales.light_speed)
        found.append(Found(pair, characterise(operator, pair.state), power / 2))
    return found


def _normalised(operator: Operator, state: Array) -> Array:
    """Mean energy 1, with the phase that makes the densities as real as they can be."""
    masses = operator.split(state)[0]
    turned = state * np.exp(-0.5j * np.angle(np.sum(masses**2)))
    largest = operator.split(turned)[0].real.ravel()
    energy = np.vdot(state, operator.weigh(state)).real / 4
    return turned * np.sign(largest[abs(largest).argmax()]) / math.sqrt(energy)


def _power(orders: Array, moments: Array, omega: float, light_speed: float) -> float:
    """The mean luminosity of the mass multipoles Q_l = ∫δρ r^l P_l dV (Thorne 1980)."""
    power = 0.0
    for n, moment in zip(orders.tolist(), moments, strict=True):
        weight = (
            (n + 1) * (n + 2) * (2 * n + 1) / (n * (n - 1) * math.prod(range(1, 2 * n + 2, 2)) ** 2)
        )
        power += weight * omega * (omega / light_speed) ** (2 * n + 1) * moment**2 / 2
    return float(power)


def _counterpart(found: Found, finer: list[Found]) -> Found | None:
    """The same mode on the finer grid: close in frequency, and alike in its energy's shares."""
    value, shares = found.pair.value, found.character.shares

    def unlike(other: Found) -> float:
        return float(abs(other.character.shares[:, : shares.shape[1]] - shares).sum())

    close = [other for other in finer if abs(other.pair.value - value) < _CONFIRMED * abs(value)]
    best = min(close, key=unlike, default=None)
    return best if best and unlike(best) < (0.05 if found.pair.inertial else 0.3) else None


def _mode(setup: Setup[ModesOptions], found: Found, twin: Found, shares_name: bool) -> Mode:
    character, scales, inertial = found.character, setup.scales, found.pair.inertial
    value, change = found.pair.value, ERROR_PER_CHANGE * (found.pair.value - twin.pair.value)
    damped = setup.options.friction != 0
    damping = max(0.0, float(-value.real)) if damped else 0.0
    mixed = character.mixed_in_kind or (not inertial and (character.mixed_in_order or shares_name))
    # A mode that hardly radiates has only truncation error for its multipoles.
    radiates = found.gw_rate > 0 and abs(twin.gw_rate / found.gw_rate - 1) < 0.1
    return Mode(
        label=f"{'inertial' if inertial else character.name} {character.kind}" + " (mixed)" * mixed,
        name="" if inertial else character.name,
        kind=character.kind,
        l=character.order,
        mixed=mixed,
        inertial=inertial,
        omega=float(value.imag),
        omega_error=float(abs(change.imag)),
        frequency_hz=scales.hertz(float(value.imag)),
        frequency_error_hz=scales.hertz(float(abs(change.imag))),
        damping=damping,
        damping_error=float(abs(change.real)) if damped else 0.0,
        damping_per_s=damping / scales.time,
        comoving_share=character.comoving_share,
        gw_damping_time=1 / found.gw_rate if radiates else None,
        gw_damping_time_s=scales.time / found.gw_rate if radiates else None,
    )


def _eigenfunctions(operator: Operator, states: list[Array]) -> Eigenfunctions:
    shape = operator.grid.rings - 1, operator.grid.rays
    densities = np.array([sections.densities(operator, state) for state in states], complex)
    velocities = np.array([operator.split(state)[1] for state in states], complex)
    densities, velocities = densities.reshape(-1, 2, *shape), velocities.reshape(-1, 3, 2, *shape)
    return Eigenfunctions(
        **sections.coordinates(operator.grid),
        mode=np.arange(len(states)),
        direction=np.arange(3),
        density_n=densities[:, 0],
        density_p=densities[:, 1],
        velocity_n=velocities[:, :, 0],
        velocity_p=velocities[:, :, 1],
    )


def _follow(
    base: Operator, steps: tuple[float, ...], low: float, high: float, progress: Progress | None
) -> Tracks:
    """Link each mode to the one at the next entrainment whose eigenfunction is most like it.

    Only modes that use the lower half of the grid's orders l are followed: it resolves those.
    """
    from scipy.optimize import linear_sum_assignment

    scale = np.sqrt(base.energy_diagonal)
    rows: list[Array] = []
    previous: dict[int, Array] = {}
    for step, entrainment in enumerate(steps):
        operator = Operator(base.grid, replace(base.coupling, entrainment=entrainment))
        found = [
            (p, characterise(operator, p.state)) for p in eigenpairs(operator, low, high, False)
        ]
        found = [(pair, character) for pair, character in found if character.order < base.grid.rays]
        shapes = [scale * p.state / np.linalg.norm(scale * p.state) for p, _ in found]
        branches = {}
        if previous and shapes:
            overlap = abs(np.conj(shapes) @ np.transpose(list(previous.values())))
            pairs = zip(*linear_sum_assignment(overlap, maximize=True), strict=True)
            branches = {new: list(previous)[old] for new, old in pairs if overlap[new, old] > 0.5}
        for k, (pair, character) in enumerate(found):
            if k not in branches:
                branches[k] = len(rows)
                rows.append(np.full((3, len(steps)), np.nan))
            rows[branches[k]][:, step] = pair.value.imag, character.order, character.comoving_share
        previous = {branches[k]: shape for k, shape in enumerate(shapes)}
        if progress:
            progress("following", (step + 1) / len(steps))
    omega, order, share = np.reshape(rows, (-1, 3, len(steps))).transpose(1, 0, 2)
    return Tracks(
        entrainment=np.array(steps),
        branch=np.arange(len(rows)),
        omega=omega,
        l=order,
        comoving_share=share,
    )
