"""Which readings of a quality report are likelier to be slips than findings. The bounds are ours, and no rule."""

from decimal import Decimal

from rulebook.indicators import Indicator
from rulebook.text import Text, trimmed

MOISTURE = "moisture"
# Goods that fail do so narrowly. A reading this many times beyond the standard's figures is queried.
TIMES_BEYOND = 2
# A content that earns a premium is queried this far above the top of its scale.
ABOVE_THE_SCALE = Decimal("1.2")
# Damp goods, whose moisture may reach `DAMP` percent, are not `TIMES_DRIER` than that limit.
DAMP = Decimal(5)
TIMES_DRIER = 5
# In percent, where the standard sets no limit: for goods that count by dry weight, and for others, such as coal.
LEAST_MOISTURE = Decimal(1)
MOST_MOISTURE_DRY_BASIS = Decimal(20)
MOST_MOISTURE = Decimal(40)
_DEGREES = ("°C", "℃", "C", "度")


def _marks(indicator: Indicator) -> list[Decimal]:
    """Every figure that the standard names for it."""
    classes = [one for ladder in indicator.ladders for one in ladder.classes]
    conditions = [one for each in classes for one in each.conditions if one.code == indicator.code]
    marks = [mark for band in indicator.bands for mark in (band.start, band.end)]
    for one in (indicator, *conditions):
        marks += [mark for mark in (one.minimum, one.maximum, one.above, one.below) if mark is not None]
    return marks


def can_be_negative(indicator: Indicator) -> bool:
    return indicator.unit in _DEGREES or any(mark < 0 for mark in _marks(indicator))


def likely_range(indicator: Indicator, *, dry_basis: bool = False) -> tuple[Decimal, Decimal] | None:
    """The lowest and highest likely readings, or None where the standard gives nothing to go by."""
    if indicator.choices or indicator.shares or can_be_negative(indicator):
        return None
    least = indicator.above if indicator.minimum is None else indicator.minimum
    most = indicator.below if indicator.maximum is None else indicator.maximum
    if indicator.code == MOISTURE and most is None:
        return LEAST_MOISTURE, MOST_MOISTURE_DRY_BASIS if dry_basis else MOST_MOISTURE
    if not (top := max(_marks(indicator), default=0)):
        return None
    low = Decimal(least or 0) / TIMES_BEYOND
    high = Decimal(top) * TIMES_BEYOND
    if indicator.code == MOISTURE and most and most >= DAMP:
        low = max(low, most / TIMES_DRIER)
    if (
        most is None
        and indicator.unit == "%"
        and any(band.step and band.end == top for band in indicator.bands)
    ):
        high = top * ABOVE_THE_SCALE
    return low, min(high, Decimal(100)) if indicator.unit == "%" else high


def doubt_about(indicator: Indicator, value: Decimal, *, dry_basis: bool = False) -> Text | None:
    likely = likely_range(indicator, dry_basis=dry_basis)
    if not likely or likely[0] <= value <= likely[1]:
        return None
    return Text(
        "{name} is given as {value}. A reading from {low} to {high} was expected (the standard: {limits}).",
        name=indicator.label,
        value=trimmed(value),
        low=trimmed(round(likely[0], 4)),
        high=trimmed(round(likely[1], 4)),
        limits=indicator.limits,
    )
