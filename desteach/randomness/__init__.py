"""Distributions, and the streams of uniform numbers that they turn into times."""

from desteach.randomness.distributions import Constant, Distribution, Exponential, Gamma, Uniform

__all__ = ["Constant", "Distribution", "Exponential", "Gamma", "Uniform"]
