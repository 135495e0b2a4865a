"""Ways to get a request wrong. Many of them are refused; none may break anything."""

import re
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from rehearsal.simulation.calls import Api, Request


class Mistakes:
    def __init__(self, api: Api, random: Random) -> None:
        self.api = api
        self.random = random
        self.put_off: list[Request] = []

    def send(self, request: Request) -> Any:
        """Send the request, with a mistake one time in four. Return its answer if it went through as it was meant."""
        random = self.random
        if random.random() < 0.04:
            self.put_off.append(request)
            return None
        if random.random() < 0.17:
            spoil = random.choice([self._by_another, self._on_another_row, *[self._with_a_wrong_value] * 2])
            self.api.post(spoil(request))
        answer = self.api.post(request)
        if answer is not None and random.random() < 0.04:
            self.api.post(request)
        if answer is not None and random.random() < 0.04:
            self.put_off.append(request)
        return answer

    def send_late(self) -> None:
        """Send some of the requests that were put off hours or weeks ago. Some of them go for the second time."""
        for request in list(self.put_off):
            if self.random.random() < 0.12:
                self.put_off.remove(request)
                self.api.post(request)

    def _by_another(self, request: Request) -> Request:
        others = [user for user in self.api.users if user != request.user]
        peers = [user for user in others if user.party.kind == request.user.party.kind]
        return replace(request, user=self.random.choice(self.random.choice([others, peers])))

    def _on_another_row(self, request: Request) -> Request:
        if not (found := re.fullmatch(r"([A-Z]+)(\d{6})", request.number)):
            return self._by_another(request)
        return replace(request, number=f"{found[1]}{self.random.randint(1, int(found[2]) + 1):06}")

    def _with_a_wrong_value(self, request: Request) -> Request:
        if not request.data:
            return self._on_another_row(request)
        data = dict(request.data)
        name = self.random.choice(list(data))
        # The portal draws a pick-up code by chance, so the mistake must not depend on it.
        value = data.pop(name) if name != "code" else "wrong"
        if self.random.random() < 0.85:
            data[name] = self._instead_of(value)
        return replace(request, data=data)

    def _instead_of(self, value: Any) -> Any:
        random = self.random
        if isinstance(value, bool):
            return not value
        if re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
            return str(date.fromisoformat(value) + timedelta(days=random.choice([-400, -7, -1, 1, 30, 400])))
        if re.fullmatch(r"\d{12}", str(value)):
            member = random.randint(1, 4)
            return f"000{member}000000{member}{random.randint(1, 4)}"
        if re.fullmatch(r"-?\d+(\.\d+)?", str(value)):
            figure = Decimal(value)
            return str(
                random.choice([figure + 1, figure * 10, figure * 1000, -figure, 0, 1, "0.001", 999999])
            )
        return random.choice(["", "W2", "B1:bonded", "Z1", "H1", "P1", "i", "错", "x" * 400])
