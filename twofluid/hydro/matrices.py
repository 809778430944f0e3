"""Two kinds of sparse matrix that the operator is built from."""

from functools import reduce
from operator import matmul

import numpy as np
from scipy import sparse

from ..base.arrays import Array, Sparse


def pointwise(blocks: Array) -> Sparse:
    """A small matrix at each point (row × column × point) as one sparse matrix."""
    rows, columns, points = blocks.shape
    row, column, point = np.nonzero(blocks)
    places = (row * points + point, column * points + point)
    return sparse.csr_array((blocks[row, column, point], places), (rows * points, columns * points))


class Product:
    """Matrices applied in turn, the last first. Their product would have far more entries."""

    def __init__(self, *factors: Sparse) -> None:
        self.factors = factors

    def __matmul__(self, values: Array) -> Array:
        for factor in reversed(self.factors):
            values = factor @ values
        return values

    def transposed(self) -> "Product":
        return Product(*(factor.T.tocsr() for factor in reversed(self.factors)))

    def adjoint(self) -> "Product":
        return Product(*(factor.conj(copy=False) for factor in self.transposed().factors))

    def assembled(self) -> Sparse:
        return reduce(matmul, self.factors)
