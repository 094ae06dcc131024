"""The simulation engine. It is course material: start reading at `simulation.py`."""

from desteach.engine.collectors import Tally, TimeWeighted
from desteach.engine.errors import SimulationError
from desteach.engine.resources import Resource
from desteach.engine.sets import Set
from desteach.engine.simulation import Simulation
from desteach.engine.slicing import TimeSlicing
from desteach.engine.three_phase import ThreePhase
from desteach.engine.trace import Trace

__all__ = [
    "Resource",
    "Set",
    "Simulation",
    "SimulationError",
    "Tally",
    "ThreePhase",
    "TimeSlicing",
    "TimeWeighted",
    "Trace",
]
