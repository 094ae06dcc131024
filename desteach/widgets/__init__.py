"""The explorers. Each is one call, and shows itself at the end of a notebook cell."""

from desteach.widgets.batches import batches
from desteach.widgets.beds import beds
from desteach.widgets.blocking import blocking
from desteach.widgets.coverage import coverage
from desteach.widgets.cycle_wheel import cycle_wheel
from desteach.widgets.demos import demos
from desteach.widgets.disc_timeline import disc_timeline
from desteach.widgets.evenings import evenings
from desteach.widgets.export import to_html
from desteach.widgets.fitting import fitting
from desteach.widgets.gallery import gallery
from desteach.widgets.gaps_and_counts import gaps_and_counts
from desteach.widgets.harbors import harbors
from desteach.widgets.inversion import inversion
from desteach.widgets.lattice import lattice
from desteach.widgets.queue_animation import queue_animation
from desteach.widgets.queue_lab import queue_lab
from desteach.widgets.ready import ready
from desteach.widgets.rejection import rejection
from desteach.widgets.stepper import stepper
from desteach.widgets.stock import stock
from desteach.widgets.thinning import thinning
from desteach.widgets.trainer import trainer
from desteach.widgets.two_clocks import two_clocks
from desteach.widgets.variability import variability
from desteach.widgets.warm_up import warm_up

__all__ = [
    "batches",
    "beds",
    "blocking",
    "coverage",
    "cycle_wheel",
    "demos",
    "disc_timeline",
    "evenings",
    "fitting",
    "gallery",
    "gaps_and_counts",
    "harbors",
    "inversion",
    "lattice",
    "queue_animation",
    "queue_lab",
    "ready",
    "rejection",
    "stepper",
    "stock",
    "thinning",
    "to_html",
    "trainer",
    "two_clocks",
    "variability",
    "warm_up",
]
