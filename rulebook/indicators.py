"""What a quality standard is made of: indicators, their bands and choices, and classes over several of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line

Values = Mapping[str, Decimal]
YES = Decimal(1)
NO = Decimal(0)
COMPLETED = "completed"
BEGUN = "begun"


def premium_label(premium: Decimal, awaits: str) -> Text:
    """Put a premium in words. `awaits` names the parameter for one that the exchange has yet to announce."""
    if awaits:
        return Text("to be announced ({name})", name=awaits)
    return Text("premium {premium}", premium=trimmed(round(premium, 4)))


@dataclass(frozen=True)
class Band:
    """Values from `start` to `end` that change the price or the weight.

    Unless it says otherwise it includes `end` but not `start`. It runs downwards when `end` is the lower. With a
    `step`, the premium and the deduction are for each step past `start`, and stay at their full size beyond `end`.
    Steps count pro rata, unless `steps` says that only completed ones count, or all that are begun.
    """

    start: Decimal
    end: Decimal
    premium: Decimal = ZERO
    deduction_percent: Decimal = ZERO
    step: Decimal | None = None
    steps: str = ""
    includes_start: bool = False
    awaits: str = ""
    adds_weight: bool = False
    assumed: bool = False

    @property
    def label(self) -> Text:
        terms = {"start": trimmed(self.start), "end": trimmed(self.end), "effect": self.effect(Decimal(1))}
        if self.step:
            terms["step"] = trimmed(self.step)
            if self.steps == COMPLETED:
                return Text("past {start}, to {end}: for each full {step}, {effect}", **terms)
            if self.steps == BEGUN:
                return Text("past {start}, to {end}: for each {step} or part of it, {effect}", **terms)
            return Text("past {start}, to {end}: for each {step}, {effect}", **terms)
        if self.includes_start:
            return Text("from {start} to {end}: {effect}", **terms)
        return Text("past {start}, to {end}: {effect}", **terms)

    def effect(self, times: Decimal) -> Text:
        premium, share = (trimmed(round(one * times, 4)) for one in (self.premium, self.deduction_percent))
        if premium and share and self.adds_weight:
            return Text("premium {premium}, weight plus {addition}%", premium=premium, addition=share)
        if premium and share:
            return Text("premium {premium}, weight less {deduction}%", premium=premium, deduction=share)
        if share and self.adds_weight:
            return Text("weight plus {addition}%", addition=share)
        if share:
            return Text("weight less {deduction}%", deduction=share)
        return premium_label(premium, self.awaits)

    def times(self, value: Decimal) -> Decimal:
        past = value - self.start if self.end > self.start else self.start - value
        width = abs(self.end - self.start)
        if not self.step:
            return Decimal(0 < past <= width or (past == 0 and self.includes_start))
        count = max(min(past, width), ZERO) / self.step
        if self.steps:
            return count.to_integral_value(ROUND_FLOOR if self.steps == COMPLETED else ROUND_CEILING)
        return count


@dataclass(frozen=True)
class Choice:
    """One of the findings that an indicator can have, such as a grade or a yes. It is reported by its number."""

    value: Decimal
    name: Text
    allowed: bool = True
    premium: Decimal = ZERO
    awaits: str = ""

    @property
    def label(self) -> Text:
        return Text("{band}; so {effect}", band=self.name, effect=premium_label(self.premium, self.awaits))

    @property
    def is_priced(self) -> bool:
        return bool(self.premium or self.awaits)


def listed(texts: list[Text]) -> Text:
    first, *rest = texts
    return Text("{first}; {rest}", first=first, rest=listed(rest)) if rest else first


@dataclass(frozen=True)
class Indicator:
    """One thing that is measured. `minimum` and `maximum` are allowed values, and `above` and `below` are not."""

    code: str
    name: Text
    unit: str = ""
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    error_margin: Decimal | None = None
    bands: tuple[Band, ...] = ()
    optional: bool = False
    packaging: bool = False
    hygiene: bool = False
    article: str = ""
    example: bool = False
    above: Decimal | None = None
    below: Decimal | None = None
    choices: tuple[Choice, ...] = ()
    # Its limits through the year, where they change with the season.
    seasons: Text | None = None
    # The shares, with this one, that make up 100%.
    shares: tuple[str, ...] = ()
    ladders: tuple["Ladder", ...] = ()
    # The goods are going out, so more is weighed out where less would have been counted in.
    adds_weight: bool = False

    @property
    def label(self) -> Text:
        return Text("{name} ({unit})", name=self.name, unit=self.unit) if self.unit else self.name

    @property
    def is_limited(self) -> bool:
        bounds = (self.minimum, self.maximum, self.above, self.below)
        return any(one is not None for one in bounds) or not all(one.allowed for one in self.choices)

    @property
    def limits(self) -> Text:
        if self.choices and self.is_limited:
            return listed([one.name for one in self.choices if one.allowed])
        low, high = (None if one is None else trimmed(one) for one in (self.minimum, self.maximum))
        if low is not None and high is not None:
            return (
                Text("{low} to {high}", low=low, high=high) if low < high else Text("exactly {low}", low=low)
            )
        bounds = [
            *([] if low is None else [Text("at least {low}", low=low)]),
            *([] if self.above is None else [Text("above {low}", low=trimmed(self.above))]),
            *([] if high is None else [Text("at most {high}", high=high)]),
            *([] if self.below is None else [Text("below {high}", high=trimmed(self.below))]),
        ]
        return listed(bounds) if bounds else Text("no limit")

    @property
    def priced_choices(self) -> list[Choice]:
        return [one for one in self.choices if one.is_priced]

    def choice(self, value: Decimal) -> Choice | None:
        return next((one for one in self.choices if one.value == value), None)

    def allows(self, value: Decimal) -> bool:
        if self.choices:
            return any(one.allowed and one.value == value for one in self.choices)
        return (
            (self.minimum is None or value >= self.minimum)
            and (self.maximum is None or value <= self.maximum)
            and (self.above is None or value > self.above)
            and (self.below is None or value < self.below)
        )

    def says(self, text: Text) -> Line:
        return Line(Text("{name}: {finding}", name=self.label, finding=text), self.article, self.example)


@dataclass(frozen=True)
class QualityClass:
    """Goods that meet all of `conditions`. Some can be registered only late in their crop's life."""

    name: Text
    conditions: tuple[Indicator, ...]
    premium: Decimal = ZERO
    awaits: str = ""
    from_crop_month: int | None = None

    @property
    def terms(self) -> Text:
        return listed([one.says(one.limits).text for one in self.conditions])

    @property
    def effect(self) -> Text:
        return premium_label(self.premium, self.awaits)

    def takes(self, values: Values) -> bool:
        return all(one.code in values and one.allows(values[one.code]) for one in self.conditions)


@dataclass(frozen=True)
class Ladder:
    """Classes, best first. Goods belong to the first that takes them, and fail if none does.

    With `kept`, goods go out by the limits of the class in which they came in.
    """

    code: str
    name: Text
    classes: tuple[QualityClass, ...]
    article: str
    kept: bool = False
    assumed: bool = False

    @property
    def codes(self) -> set[str]:
        return {condition.code for one in self.classes for condition in one.conditions}

    def class_of(self, values: Values) -> QualityClass | None:
        return next((one for one in self.classes if one.takes(values)), None)

    def says(self, text: Text) -> Line:
        return Line(Text("{name}: {finding}", name=self.name, finding=text), self.article, self.assumed)


Standard = Mapping[str, Indicator]


def ladders_of(standard: Standard) -> list[Ladder]:
    return list({ladder.code: ladder for one in standard.values() for ladder in one.ladders}.values())
