"""From observations to answers: reading data files and fitting distributions."""

from desteach.analysis.datafiles import DataError, DataWarning, read_times
from desteach.analysis.fitting import fit

__all__ = ["DataError", "DataWarning", "fit", "read_times"]
