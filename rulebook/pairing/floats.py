"""Logarithms that are the same on every machine, which `math.log` does not promise.

They only guide searches, so a few digits are enough. For the same reason the package avoids `**` on
floats, and `sum`, which rounds differently from Python 3.12 on.
"""

from math import frexp


def log(value: float) -> float:
    """Approximate the natural logarithm. Zero gives a large negative number rather than an error."""
    mantissa, exponent = frexp(value + 1e-300)
    ratio = (mantissa - 1) / (mantissa + 1)
    square = ratio * ratio
    return exponent * 0.6931471805599453 + 2 * ratio * (1 + square * (1 / 3 + square * (1 / 5 + square / 7)))


def log_one_plus(value: float) -> float:
    return value / (1 + value / 2) if value < 0.1 else log(1 + value)
