"""Keep short runs from spending their time on fresh memory."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """glibc returns freed memory to the system unless it has seen a larger block freed. Fetching
    it again for each small matrix would cost a sixth of a glitch. The block is never touched."""
    np.empty(8 * 2**20, np.uint8)
