"""Diagonalise −iH − W, with H and W real and symmetric, however far apart their scales lie.

A general eigensolver errs by the round-off of the fastest sound wave, which dwarfs the decay rates
of a real pulsar. So H is diagonalised first. Its modes that friction can mix form clusters, an
iteration frees the clusters from each other, and only then does a general solver see each cluster,
at that cluster's own scale. Strong friction makes one cluster of all.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..base.arrays import Array

_REACH = 3.0  # modes this many times their coupling apart lie in different clusters
TOLERANCE = 1e-5  # of the last change in each mode's vector; its rate is far better
_OWN_TOLERANCE = 100  # times that, of its admixtures themselves, however small they are
_MOST_ITERATIONS = 40
_ROUND_OFF = 2e-14
_LARGE = 80


@dataclass(frozen=True)
class Frictionless:
    """H = vectors · diag(frequencies) · vectorsᵀ, by rising frequency.

    If the system is real, the frequencies come in pairs ±ω, and the columns of ``real_form``,
    times their ``phases``, span the same pairs with real states.
    """

    frequencies: Array
    vectors: Array
    real_form: Array | None = None
    phases: Array | None = None


def frictionless(waves: Array, meridional: Array | None) -> Frictionless:
    """A real system couples its ``meridional`` functions only to the others: an SVD solves it."""
    if meridional is None:
        return Frictionless(*np.linalg.eigh(waves))
    left, values, right = np.linalg.svd(waves[~meridional].compress(meridional, 1))
    values = values[values > _ROUND_OFF * values[0]]
    size, pairs = meridional.size, values.size
    first, second = np.zeros((size, len(left))), np.zeros((size, len(right)))
    first[~meridional], second[meridional] = left, right.T
    steady_first, steady_second = first[:, pairs:], second[:, pairs:]
    first, second = first[:, :pairs], second[:, :pairs]
    backward, forward = (first - second) / np.sqrt(2), (first + second) / np.sqrt(2)
    return Frictionless(
        np.concatenate([-values, np.zeros(size - 2 * pairs), values[::-1]]),
        np.hstack([backward, steady_first, steady_second, forward[:, ::-1]]),
        np.hstack([second, steady_first, steady_second, first[:, ::-1]]),
        np.repeat([1j, 1, 1j, 1], [pairs, len(left) - pairs, len(right) - pairs, pairs]),
    )


class Spectrum:
    """c(t) = Σ amplitude · vector · exp(rate t).

    A real system lists one of each conjugate pair, and counts it twice: its probes are the real
    part of that sum.
    """

    def __init__(self, modes: Frictionless, friction: Array, tolerance: float = TOLERANCE) -> None:
        self._modes = modes
        rubbed = np.flatnonzero(friction.diagonal())
        sliding = modes.vectors[rubbed]
        coupling = sliding.T @ (friction[rubbed].take(rubbed, 1) @ sliding)
        real = modes.real_form is not None
        edges = _cluster_edges(modes.frequencies, coupling, real)
        freed = _free_clusters(modes.frequencies, coupling, edges, tolerance)
        if freed is None:
            edges, freed = np.array([0, len(coupling)]), (np.eye(len(coupling)), coupling)
        self._spans: Array = freed[0]
        damping = freed[1]
        first = edges[0]
        self._first, self._whole = first, edges.size == 2 and not first
        rates = -1j * modes.frequencies[first:] - damping.diagonal()
        counts = np.full(rates.size, 2.0 if real else 1.0)
        self._clusters = []
        for low, high in zip(edges[:-1] - first, edges[1:] - first, strict=True):
            own, central = slice(low, high), real and low == 0 and high + 2 * first == len(coupling)
            if high - low > 1 or central:
                rates[own], mixes = self._diagonalise(own, damping[own, own], central)
                self._clusters.append((own, mixes))
            if central:
                counts[own] = 1 - np.sign(rates[own].imag)
        self._listed = np.flatnonzero(counts)
        self._counts = counts[self._listed]
        # Friction feeds nothing, so growth is round-off.
        self.rates = (np.minimum(rates.real, 0) + 1j * rates.imag)[self._listed]

    def _diagonalise(self, own: slice, damping: Array, central: bool) -> tuple[Array, Array]:
        modes, place = self._modes, slice(own.start + self._first, own.stop + self._first)
        frequencies = modes.frequencies[place]
        middle = 0.0 if central else frequencies.mean()
        block = np.diag(-1j * (frequencies - middle)) - damping
        if modes.real_form is None or modes.phases is None or not central:
            rates, mixes = np.linalg.eig(block)
        else:
            to_real = modes.vectors[:, place].T @ modes.real_form[:, place] * modes.phases[place]
            if len(block) > _LARGE:  # each real state is made of one pair of modes
                to_real = sparse.csr_array(np.where(abs(to_real) > 0.5, to_real, 0))
            rates, mixes = np.linalg.eig((to_real.conj().T @ block @ to_real).real)
            rates = np.where(abs(rates) > _ROUND_OFF * abs(rates).max(), rates, 0)
            mixes = to_real @ mixes
        return rates - 1j * middle, mixes

    @cached_property
    def vectors(self) -> Array:
        return _times(self._modes.vectors, self._mixed)

    def seen(self, values: Array) -> Array:
        """``values @ vectors`` for rows of values, without forming the vectors."""
        return _times(self._modes.vectors.T, values.T).T @ self._mixed

    def summed(self, amplitudes: Array) -> Array:
        """``vectors @ amplitudes``, likewise."""
        return _times(self._modes.vectors, (self._mixed @ amplitudes)[:, None])[:, 0]

    def some(self, chosen: Array) -> Array:
        """``vectors[:, chosen]``."""
        return _times(self._modes.vectors, self._mixed[:, chosen])

    @cached_property
    def _mixed(self) -> Array:
        """The vectors, in frictionless modes."""
        columns = self._spans.astype(complex)
        for own, mixes in self._clusters:
            columns[:, own] = mixes if self._whole else columns[:, own] @ mixes
        return columns.take(self._listed, axis=1)

    def amplitudes(self, coefficients: Array) -> Array:
        """Of each listed mode in a state, or in columns of states.

        The matrix is symmetric, so different clusters are orthogonal without conjugation.
        """
        spans = self._spans
        columns = coefficients.reshape(len(spans), -1)
        parts = spans.T @ _times(self._modes.vectors.T, columns)
        squares = np.einsum("ik,ik->k", spans, spans)
        amplitudes = (parts.T / squares).T
        for own, mixes in self._clusters:
            overlap = mixes if self._whole else spans[:, own].T @ spans[:, own] @ mixes
            amplitudes[own] = np.linalg.solve(overlap, parts[own])
        listed = amplitudes[self._listed] * self._counts[:, None]
        return listed.reshape(-1, *coefficients.shape[1:])


def _cluster_edges(frequencies: Array, coupling: Array, real: bool) -> Array:
    """Where each cluster starts, and where the last ends. A real system needs only half of them."""
    reach = _REACH * np.linalg.norm(coupling, axis=1)
    reach = np.maximum(reach, reach[::-1]) if real else reach
    highest = np.maximum.accumulate(frequencies + reach)
    lowest = np.minimum.accumulate((frequencies - reach)[::-1])[::-1]
    edges = np.concatenate([[0], 1 + np.flatnonzero(lowest[1:] > highest[:-1]), [reach.size]])
    return edges[edges >= edges[edges <= reach.size / 2].max()] if real else edges


def _free_clusters(
    frequencies: Array, coupling: Array, edges: Array, tolerance: float
) -> tuple[Array, Array] | None:
    """Columns X that span each cluster's invariant space, and the blocks B of W X within it.

    X is the identity within a cluster; elsewhere i (ω_j − ω_i) X_ij = (W X − X B)_ij.
    """
    size, first = frequencies.size, edges[0]
    if edges.size == 2 and not first:
        return None
    cluster = np.searchsorted(edges, np.arange(size), side="right")
    own = coupling.diagonal()
    mutual = coupling - np.diag(own)
    diagonal = 1j * frequencies + own
    spans = np.eye(size, size - first, -first, complex)
    damping = np.diag(own[first:]).astype(complex)
    # The columns that still change. Most settle at once, and each cluster settles as one.
    busy = np.arange(first, size)
    within = cluster[:, None] == cluster[busy]
    gaps = diagonal[busy] - diagonal[:, None]
    gaps[within] = np.inf
    inverse_gaps, direct = 1 / gaps, mutual[:, first:]
    leaks = inverse_gaps * direct
    goals = tolerance**2 * np.minimum(1, _OWN_TOLERANCE**2 * _squares(leaks)) + _ROUND_OFF**4
    for _ in range(_MOST_ITERATIONS):
        pushed = _times(mutual, leaks)
        pushed += direct
        together = cluster[busy, None] == cluster[busy]
        blocks = pushed[busy] * together
        shared = np.flatnonzero(together.sum(axis=0) > 1)
        carried = leaks * blocks.diagonal()
        carried[:, shared] = leaks.take(shared, axis=1) @ blocks[shared][:, shared]
        pushed -= carried
        pushed *= inverse_gaps
        leaks -= pushed
        changes = _squares(leaks)
        if not changes.max() < 10:
            break
        going = np.bincount(cluster[busy], changes > goals)[cluster[busy]] > 0
        leaks = pushed
        if not going.all():
            done = busy[~going] - first
            spans[:, done] += leaks.compress(~going, axis=1)
            rows, columns = np.nonzero(together & ~going)
            damping[busy[rows] - first, busy[columns] - first] += blocks[rows, columns]
            if not going.any():
                return spans, damping
            busy, goals = busy[going], goals[going]
            leaks, direct, inverse_gaps = (
                part.compress(going, axis=1) for part in (leaks, direct, inverse_gaps)
            )
    return None


def _squares(columns: Array) -> Array:
    parts = np.ascontiguousarray(columns).view(float)
    return np.einsum("ik,ik->k", parts, parts).reshape(-1, 2).sum(axis=1)


def _times(real: Array, other: Array) -> Array:
    """A real matrix times a complex one, at half the cost of making both complex."""
    return (real @ np.ascontiguousarray(other, complex).view(float)).view(complex)
