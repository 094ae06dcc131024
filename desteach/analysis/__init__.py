"""From the results of runs to an answer that can be defended."""

from desteach.analysis.anova import anova
from desteach.analysis.comparison import compare, sweep
from desteach.analysis.factorial import factorial
from desteach.analysis.intervals import confidence_interval, quantile_interval, runs_needed
from desteach.analysis.replication import replicate
from desteach.analysis.steady_state import autocorrelation, batch_means, mser, welch

__all__ = [
    "anova",
    "autocorrelation",
    "batch_means",
    "compare",
    "confidence_interval",
    "factorial",
    "mser",
    "quantile_interval",
    "replicate",
    "runs_needed",
    "sweep",
    "welch",
]
