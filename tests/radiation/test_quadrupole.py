"""The polarisations against the waves of point masses, worked out in Cartesian tensors."""

import numpy as np
import pytest
from scipy.special import sph_harm_y

from twofluid.radiation import quadrupole

LIGHT_SPEED = 300.0
STEP = 1e-2
TIMES = 0.7 + STEP * np.arange(-4, 5)


def positions(time):
    """Three unit masses that move anyhow about their fixed centre (mass × … × 3)."""
    sizes, rates, phases = np.random.default_rng(1).uniform(0.5, 2, (3, 3, 3))
    places = sizes * np.sin(rates * np.asarray(time)[..., None, None] + 3 * phases)
    return np.moveaxis(places - places.mean(axis=-2, keepdims=True), -2, 0)


def derivative(values, order):
    """At the middle of TIMES, along the first axis."""
    fit = np.polynomial.polynomial.polyfit(np.arange(-4, 5), values.reshape(9, -1), 8)
    return (fit[order] * np.prod(range(1, order + 1)) / STEP**order).reshape(values.shape[1:])


def solid(m, x):
    radius = np.linalg.norm(x, axis=-1)
    harmonic = sph_harm_y(2, m, np.arccos(x[..., 2] / radius), np.arctan2(x[..., 1], x[..., 0]))
    return radius**2 * harmonic.conj()


def moments():
    """The second derivatives of D_2m and J_2m/c, from their definitions."""
    x = positions(TIMES)
    v = (positions(TIMES + 1e-5) - positions(TIMES - 1e-5)) / 2e-5
    found = np.zeros((2, 3, 1), complex)
    for m in range(3):
        slope = np.stack([(solid(m, x + e) - solid(m, x - e)) / 2 for e in np.eye(3)], axis=-1)
        current = 2 / 3 * np.sum(v * np.cross(x, slope), axis=(0, 2))
        found[:, m, 0] = derivative(solid(m, x).sum(axis=0), 2), derivative(current, 2)
    return found / np.array([1, LIGHT_SPEED])[:, None, None]


@pytest.mark.parametrize("angle", [0.0, 0.4, np.pi / 2, 2.5])
def test_both_polarisations_match_the_expansion_of_the_retarded_field(angle):
    """Maggiore 2008, Gravitational Waves, vol. 1, sect. 3.4, without the mass octupole:
    h_ij = 2 [M_ij'' + (2/3c) n_m (ε_mip J_pj'' + ε_mjp J_pi'')], with J_ij = Σ (x × v)_i x_j."""
    x = positions(TIMES)
    v = (positions(TIMES + 1e-5) - positions(TIMES - 1e-5)) / 2e-5
    toward, theta = np.array(
        [[np.sin(angle), 0, np.cos(angle)], [np.cos(angle), 0, -np.sin(angle)]]
    )
    phi = np.array([0, 1.0, 0])
    mass = derivative(np.einsum("ati,atj->tij", x, x), 2)
    current = derivative(np.einsum("ati,atj->tij", np.cross(x, v), x), 2)
    twisted = np.cross(toward, np.eye(3)) @ current

    def seen(h):
        return np.array([(theta @ h @ theta - phi @ h @ phi) / 2, theta @ h @ phi])

    expected = seen(2 * mass), seen(4 / (3 * LIGHT_SPEED) * (twisted + twisted.T))
    for kind in (quadrupole.MASS, quadrupole.CURRENT):
        alone = moments() * (np.arange(2) == kind)[:, None, None]
        found = quadrupole.polarisations(alone, angle).real.sum(axis=1)[:, 0]
        assert found == pytest.approx(expected[kind], abs=1e-4 * abs(expected[kind]).max())


def test_the_largest_amplitude_of_a_mountain_is_seen_along_the_axis():
    found = quadrupole.largest_amplitudes(np.array([[4j], [0]]), 2)
    assert found == pytest.approx(4 * np.sqrt(32 * np.pi / 15))
