"""The explorers. Each is one call, and shows itself at the end of a notebook cell."""

from desteach.widgets.cycle_wheel import cycle_wheel
from desteach.widgets.fitting import fitting
from desteach.widgets.gallery import gallery
from desteach.widgets.gaps_and_counts import gaps_and_counts
from desteach.widgets.inversion import inversion
from desteach.widgets.lattice import lattice
from desteach.widgets.ready import ready
from desteach.widgets.rejection import rejection
from desteach.widgets.stepper import stepper
from desteach.widgets.thinning import thinning
from desteach.widgets.trainer import trainer
from desteach.widgets.two_clocks import two_clocks
from desteach.widgets.variability import variability

__all__ = [
    "cycle_wheel",
    "fitting",
    "gallery",
    "gaps_and_counts",
    "inversion",
    "lattice",
    "ready",
    "rejection",
    "stepper",
    "thinning",
    "trainer",
    "two_clocks",
    "variability",
]
