import numpy as np
import pytest

from twofluid.radiation.multipoles import decay_rates


def test_the_quadrupole_formula_for_a_turning_bar():
    """An ellipticity ε radiates (32/5) I²ε²Ω⁶/c⁵. It has D_22 = √(15/32π) Iε."""
    spin, light, moment = 0.3, 2.0, 0.7
    amplitude = 2 * np.sqrt(15 / (32 * np.pi)) * moment  # the real field holds half of it
    omega = np.array([2 * spin])
    rate = decay_rates(
        np.array([2]), np.array([[amplitude]]), np.zeros((1, 1)), omega, omega, light
    )
    assert 2 * rate == pytest.approx(32 / 5 * moment**2 * spin**6 / light**5)
