"""A peer in plain NumPy: Galerkin's method on polynomials in ϖ² and z², and one ``eig``.

It shares only the background star with twofluid. It takes uniform friction and entrainment and a
balanced, uniform lag, checks nothing, and gives only tau and the waveform.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre

from twofluid.base.arrays import Array
from twofluid.equilibrium.background import Quadrature


def solve(
    points: Quadrature,
    response: Array,
    omega: float,
    entrainment: float,
    friction: float,
    duration: float,
    samples: int,
    degree: int,
) -> tuple[float, Array]:
    """tau, and A20 at even times for a size of 1. ``response`` is χ (fluid × fluid × point)."""
    across = points.cylinder.ravel()
    along = (points.radius * points.cosine).ravel()
    volume, densities = points.volume.ravel(), points.densities.reshape(2, -1)
    scalars, *gradients = _polynomials(across, along, degree)
    mixes = np.linalg.inv(np.linalg.qr(scalars * np.sqrt(densities[0] * volume)[:, None], "r"))
    mixes[:, 0] /= mixes[0, 0]
    scalars, *gradients = (shapes @ mixes for shapes in (scalars, *gradients))
    low = scalars[:, : degree * (degree + 1) // 2]
    flows = across[:, None] * low, along[:, None] * low

    def pairs(left: Array, weights: Array, right: Array) -> Array:
        return np.block([[left.T * (w * volume) @ right for w in row] for row in weights])

    own = np.eye(2)[..., None] * densities
    relative = np.array([[1.0, -1.0], [-1.0, 1.0]])[..., None]
    inertia = own - relative * entrainment * densities.prod(axis=0) / densities.sum(axis=0)
    capacity = pairs(scalars, response, scalars)
    sources = np.hstack([scalars * total[:, None] for total in response.sum(axis=0)])
    attraction = _attraction(points, sources, degree + 1)
    to_potential = np.eye(len(capacity)) + np.linalg.solve(capacity, attraction)
    sideways, upward = (pairs(f, own, g) for f, g in zip(flows, gradients, strict=True))
    turning = 2 * omega * pairs(flows[0], own, flows[0])
    drag = 2 * omega * friction * pairs(flows[0], relative * densities[0], flows[0])
    flat, tall = (np.linalg.inv(pairs(f, inertia, f)) for f in flows)
    filling = np.linalg.solve(capacity, np.hstack([sideways.T, upward.T]))
    n, k = len(capacity), len(flat)
    zero = np.zeros
    matrix = np.block(  # δμ, then v along ϖ, φ and z
        [
            [zero((n, n)), filling[:, :k], zero((n, k)), filling[:, k:]],
            [-flat @ sideways @ to_potential, -flat @ drag, flat @ turning, zero((k, k))],
            [zero((k, n)), -flat @ turning, -flat @ drag, zero((k, k))],
            [-tall @ upward @ to_potential, zero((k, 3 * k))],
        ]
    )

    moments = densities * across**2 * volume
    inertias = moments.sum(axis=1)
    starts, momentum = zero((2, len(matrix))), zero(len(matrix))
    momentum[:n] = omega * across**2 * volume @ sources
    momentum[n + k : n + 2 * k] = (moments @ low).ravel()
    totals = capacity[[0, n // 2]]
    constants = np.linalg.solve(to_potential, np.eye(n)[:, [0, n // 2]])
    for fluid, start in enumerate(starts):
        potential = np.eye(n)[fluid * n // 2 + 1] * omega / 2 / mixes[1, 1]  # Ω ϖ² + constant
        chemical = np.linalg.solve(to_potential, potential)
        start[:n] = chemical - constants @ np.linalg.solve(totals @ constants, totals @ chemical)
        start[n + k + fluid * k // 2] = 1
    start = omega * (starts[0] * (momentum @ starts[1]) / (momentum @ starts[0]) - starts[1])

    rates, vectors = np.linalg.eig(matrix)
    terms = vectors * np.linalg.solve(vectors, start)
    lag = (moments @ low * np.array([[1], [-1]]) / inertias[:, None]).ravel()
    quadrupole = (along**2 - across**2 / 2) * volume @ sources
    span = (1 - entrainment) * inertias[1] / (2 * friction * inertias.sum() * omega)
    lags = _series(rates, lag @ terms[n + k : n + 2 * k], span / 2000, 2001)
    tau = -span / np.polyfit(np.arange(2001) / 2000, np.log(lags / lags[0]), 1)[0]
    return tau, _series(rates, quadrupole @ terms[:n] * rates**2, duration / (samples - 1), samples)


def _orders(degree: int) -> list[tuple[int, int]]:
    return [(total - j, j) for total in range(degree + 1) for j in range(total + 1)]


def _series(rates: Array, amplitudes: Array, interval: float, count: int) -> Array:
    steps = np.arange(int(count**0.5) + 1)
    fine = np.exp(np.outer(rates, steps * interval))
    coarse = np.exp(np.outer(steps * steps.size * interval, rates)) * amplitudes
    return (coarse @ fine).real.ravel()[:count]


def _attraction(points: Quadrature, sources: Array, degree: int) -> Array:
    """∫ source δφ dV for each pair. δφ is a polynomial inside, and outer multipoles outside."""
    across, along = points.cylinder.ravel(), (points.radius * points.cosine).ravel()
    shapes, *gradients = _polynomials(across, along, degree)
    volume, rays = points.volume.ravel(), points.cosine.size
    energy = sum(gradient.T * volume @ gradient for gradient in gradients)
    first = legendre.leggauss(len(points.radius))[0][0]
    surface = points.radius[0] / np.sin(np.pi / 4 * (first + 1))
    sine, orders = np.sqrt(1 - points.cosine**2), 2 * np.arange(rays)
    each = np.eye(2 * rays)[:, orders]
    fall = surface[:, None] ** -(orders + 1.0)
    outer = legendre.legval(points.cosine, each).T * fall
    turned = sine[:, None] * legendre.legval(points.cosine, legendre.legder(each)).T * fall
    area = 4 * np.pi * legendre.leggauss(2 * rays)[1][:rays] * surface
    vacuum = sum(part.T * area @ part for part in (outer * (orders + 1), turned))
    match = np.linalg.solve(outer, _polynomials(surface * sine, surface * points.cosine, degree)[0])
    energy += match.T @ (vacuum / (orders[:, None] + orders + 1)) @ match
    loads = shapes.T * volume @ sources
    return -4 * np.pi * loads.T @ np.linalg.solve(energy, loads)


def _polynomials(across: Array, along: Array, degree: int) -> tuple[Array, Array, Array]:
    """Chebyshev's in ϖ² and z², and their slopes along ϖ and z."""
    i, j = np.transpose(_orders(degree))
    slope = chebyshev.chebder(np.eye(degree + 1))
    x, y = (chebyshev.chebvander(2 * place**2 - 1, degree) for place in (across, along))
    return (
        x[:, i] * y[:, j],
        4 * across[:, None] * (x[:, :-1] @ slope)[:, i] * y[:, j],
        4 * along[:, None] * x[:, i] * (y[:, :-1] @ slope)[:, j],
    )
