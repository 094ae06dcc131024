"""What a run of a queue reports."""

from dataclasses import dataclass

from desteach.engine import Trace
from desteach.models.inputs import mean
from desteach.randomness import Floats


@dataclass(frozen=True, repr=False, eq=False)
class QueueResult:
    """An average of nothing, such as the mean wait on an empty evening, is NaN."""

    waits: Floats  # time in the queue of those who began service, in order of arrival
    times_in_system: Floats  # of those who left, in order of arrival
    arrivals: int  # including those who found no room, but not those after closing
    blocked_fraction: float
    mean_queue_length: float  # a time average over [0, end_time]
    utilization: float  # likewise, for one server
    end_time: float
    overtime: float  # how far the run went past the closing time
    trace: Trace | None

    @property
    def mean_wait(self) -> float:
        return mean(self.waits)

    @property
    def mean_time_in_system(self) -> float:
        return mean(self.times_in_system)

    def __repr__(self) -> str:
        names = ["mean_wait", "mean_time_in_system", "mean_queue_length", "utilization", "end_time"]
        names += [name for name in ("blocked_fraction", "overtime") if getattr(self, name) > 0]
        lines = [f"{name:<20} {getattr(self, name):,.3f}" for name in names]
        return "\n".join([f"{'arrivals':<20} {self.arrivals:,}", *lines])
