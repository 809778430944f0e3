"""Short names for the types of arrays."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# SciPy's sparse arrays carry no type information.
Sparse: TypeAlias = Any
