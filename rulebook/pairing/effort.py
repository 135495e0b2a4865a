"""Counted work and repeatable chance, so that every machine gives the same pairs."""

from typing import TypeVar

T = TypeVar("T")


class Budget:
    """Steps that a search may still take. A step is about one turn of an inner loop."""

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps

    def __bool__(self) -> bool:
        return self.steps > 0


class Dice:
    """A linear congruential generator: `random` does not promise the same draws in every Python."""

    def __init__(self, seed: int = 1) -> None:
        self._state = seed

    def below(self, limit: int) -> int:
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) & 0xFFFFFFFFFFFFFFFF
        return self._state * limit >> 64

    def choose(self, options: list[T]) -> T:
        return options[self.below(len(options))]

    def take(self, options: list[T]) -> T:
        """Remove one option, in constant time."""
        at = self.below(len(options))
        options[at], options[-1] = options[-1], options[at]
        return options.pop()
