"""Rico's bar: one server and a closing time. The example is Michel Bierlaire's (EPFL)."""

from desteach.models.inputs import Durations, Times
from desteach.models.queue_model import simulate
from desteach.models.queue_result import QueueResult
from desteach.models.queue_rules import QueueRules
from desteach.randomness.streams import Seed

EVENINGS = {
    "slow": (
        (0.94, 0.54, 0.53, 1.15, 0.28, 0.37, 3.41, 0.20, 1.16, 1.06, 1.06),
        (2.28, 0.27, 0.42, 1.93, 0.04, 0.61, 0.16, 1.00, 1.33, 0.79),
    ),
    "fast": (
        (1.02, 2.12, 3.83, 0.11, 0.16, 2.76),
        (0.36, 0.11, 0.29, 1.06, 0.19),
    ),
}


def rico(
    evening: str | None = None,
    *,
    gaps: Durations | None = None,
    services: Durations | None = None,
    close_at: float = 10,
    seed: Seed = None,
    trace: bool = True,
) -> QueueResult:
    """One evening: the "slow" one (the default), the "fast" one, or your own gaps and services.

    Rico serves in order of arrival. Nobody enters from `close_at` on, but those inside are served.
    """
    if gaps is None and services is None:
        evening = "slow" if evening is None else evening
        if not isinstance(evening, str) or evening not in EVENINGS:
            raise ValueError(
                f'evening must be "slow" or "fast", not {evening!r}. For an evening of your own, '
                "write rico(gaps=..., services=...)."
            )
        gaps, services = EVENINGS[evening]
    elif gaps is None or services is None or evening is not None:
        raise ValueError("Give either the name of an evening, or both gaps= and services=.")
    rules = QueueRules.checked(Times("gaps", gaps), Times("services", services), close_at=close_at)
    return simulate(rules, seed, trace)
