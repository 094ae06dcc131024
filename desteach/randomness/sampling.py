"""Sampling methods and arrival processes. Each result has the `steps` that made it."""

from desteach.randomness.arrivals import poisson_process, renewal_process, thinning
from desteach.randomness.methods import acceptance_rejection, composition

__all__ = ["acceptance_rejection", "composition", "poisson_process", "renewal_process", "thinning"]
