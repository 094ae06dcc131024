"""The explorers. Each is one call, and shows itself at the end of a notebook cell."""

from desteach.widgets.ready import ready
from desteach.widgets.stepper import stepper
from desteach.widgets.trainer import trainer
from desteach.widgets.two_clocks import two_clocks
from desteach.widgets.variability import variability

__all__ = ["ready", "stepper", "trainer", "two_clocks", "variability"]
