"""``follow`` keeps to its side of an avoided crossing, however long its steps are."""

import numpy as np
import pytest
from helpers import quietly

import twofluid

CROSSINGS = {
    "the r mode's twin": {"m": 2, "parity": "odd", "omega_min": 0.195, "omega_max": 0.228},
    "f modes of l = 2 and 4": {"grid": "16x8", "omega_min": 2.1, "omega_max": 2.26},
}


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [("the r mode's twin", 0.475, 0.53), ("f modes of l = 2 and 4", 0.25, 0.32)],
)
def test_one_long_step_does_not_jump_an_avoided_crossing(name, first, last):
    def modes(**more):
        return quietly(twofluid.modes, "C2", **CROSSINGS[name], **more)

    result = modes(follow=[first, last])
    (crossing,) = result.crossings
    tracks = result.tracks
    assert tracks.entrainment.tolist() == [first, last]
    lower, upper = branches = [crossing.lower_branch, crossing.upper_branch]
    assert (tracks.omega[lower] < tracks.omega[upper]).all()
    assert (abs(np.diff(tracks.comoving_share[branches])) > 0.6).all()

    gaps = []
    for offset in (-1, 0, 1):
        there = modes(entrainment=crossing.entrainment + offset * crossing.gap)
        gaps.append(
            np.ptp(
                sorted((m.omega for m in there.modes), key=lambda w: abs(w - crossing.omega))[:2]
            )
        )
    assert gaps[1] == pytest.approx(crossing.gap, rel=0.03)
    assert gaps[1] < min(gaps[0], gaps[2])


def test_friction_that_outweighs_the_coupling_lets_frequencies_cross():
    options = CROSSINGS["the r mode's twin"] | {"follow": [0.475, 0.53], "friction": 4e-3}
    result = twofluid.modes("C2", **options)
    whole = ~np.isnan(result.tracks.omega).any(axis=1)
    assert not result.crossings
    assert whole.sum() == 2
    assert np.diff(result.tracks.omega[whole], axis=0).prod() < 0
