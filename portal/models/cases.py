"""A piece of business that firms move from state to state, such as a load-in or a dispute."""

from typing import Any, ClassVar

from django.urls import reverse

from portal.models.market import OfExchange


class Case(OfExchange):
    """A piece of business with states. `section` is the first part of its addresses, on the site and in the API."""

    section: ClassVar[str]

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.address("page")

    def address(self, action: str) -> str:
        return reverse(f"{self.section}-{action}", args=[self.number])

    @property
    def timeline(self) -> str:
        """The subject under which its events are recorded. A part of a larger case gives that one's number."""
        return self.number

    def facts(self) -> list[tuple[Any, Any]]:
        raise NotImplementedError
