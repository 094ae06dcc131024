"""What a function may not call, where the sheet says "in your own code"."""

from collections.abc import Iterator
from contextlib import contextmanager

from desteach import analysis, models
from desteach.analysis import theory
from desteach.checks.forbidden import without
from desteach.randomness import LCG, Distribution, sampling


@contextmanager
def finished_parts_forbidden() -> Iterator[None]:
    """The engine and the random streams stay allowed."""
    from desteach.data.fitting import fit  # so that only a sheet that asks for this waits for it

    with without(models, analysis, theory, fit, sampling, LCG, Distribution):
        yield
