"""Decimal times as a pencil finds them."""

from math import ulp


def tidy(value: float, scale: float = 0.0) -> float:
    """Remove binary rounding noise: 0.1 + 0.2 becomes 0.3, while 1/3 stays as it is.

    A value moves only if it lies within a few last bits of a number with at most nine decimals.
    After a subtraction the noise is that of the larger operand: pass it as `scale`.
    """
    rounded = round(value, 9)
    return rounded if abs(rounded - value) <= 4 * ulp(max(abs(value), scale)) else value
