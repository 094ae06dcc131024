"""desteach: discrete-event simulation with the machinery in plain sight."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from desteach import analysis, models
from desteach.analysis import confidence_interval, replicate, theory
from desteach.analysis.datafiles import DataError, DataWarning, read_times
from desteach.analysis.fitting import fit
from desteach.engine import (
    Resource,
    Set,
    Simulation,
    SimulationError,
    Tally,
    ThreePhase,
    TimeSlicing,
    TimeWeighted,
    Trace,
)
from desteach.randomness import (
    LCG,
    Beta,
    Binomial,
    Constant,
    Density,
    Digits,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    Gamma,
    Hyperexponential,
    IntegerUniform,
    Lognormal,
    Normal,
    Pareto,
    Poisson,
    Streams,
    Triangular,
    TruncatedNormal,
    Uniform,
    Weibull,
    sampling,
)
from desteach.randomness.battery import battery

if TYPE_CHECKING:
    from desteach import checks as checks
    from desteach import widgets as widgets

__version__ = "0.1.0"

__all__ = [
    "LCG",
    "Beta",
    "Binomial",
    "Constant",
    "DataError",
    "DataWarning",
    "Density",
    "Digits",
    "Discrete",
    "Empirical",
    "Erlang",
    "Exponential",
    "Gamma",
    "Hyperexponential",
    "IntegerUniform",
    "Lognormal",
    "Normal",
    "Pareto",
    "Poisson",
    "Resource",
    "Set",
    "Simulation",
    "SimulationError",
    "Streams",
    "Tally",
    "ThreePhase",
    "TimeSlicing",
    "TimeWeighted",
    "Trace",
    "Triangular",
    "TruncatedNormal",
    "Uniform",
    "Weibull",
    "analysis",
    "battery",
    "checks",
    "confidence_interval",
    "fit",
    "models",
    "read_times",
    "replicate",
    "sampling",
    "theory",
    "widgets",
]


def __getattr__(name: str) -> ModuleType:
    """Load the checks and the widgets on first use, so that a plain script starts quickly."""
    if name in ("checks", "widgets"):
        return import_module(f"desteach.{name}")
    raise AttributeError(f"module 'desteach' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
