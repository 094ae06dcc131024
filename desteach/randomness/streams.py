"""Independent streams of uniform numbers from one seed."""

import numpy as np


def generator(seed: int | None, name: str = "") -> np.random.Generator:
    """The stream with this name. Under one seed, different names give independent streams.

    Stored results depend on these numbers, so the way a seed and a name make them must not change.
    """
    if seed is not None and (not isinstance(seed, int | np.integer) or seed < 0):
        raise ValueError(f"seed must be a whole number from 0 up, or None, but it is {seed!r}.")
    sequence = np.random.SeedSequence(seed, spawn_key=tuple(name.encode()))
    return np.random.Generator(np.random.PCG64(sequence))
