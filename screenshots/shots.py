"""Every image in docs/images, one to a line."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "docs/images"
PHONE = 375
DESK = 1280


@dataclass(frozen=True)
class Shot:
    """One image. With no `user` it is public. `click` is a selector, and `at` a time after the demo's opening."""

    name: str
    user: str
    path: str
    width: int = DESK
    height: int = 620
    language: str = "en"
    click: str = ""
    at: str = ""

    @property
    def file(self) -> Path:
        return FOLDER / f"{self.name}.png"


SHOTS = (
    Shot("todos", "alpha", "/", height=860),
    Shot("todos-zh", "alpha", "/", height=860, language="zh-CN"),
    Shot("calendar", "alpha", "/calendar/", height=760),
    Shot("cash", "gamma", "/cash/", height=700),
    Shot("keys", "gamma", "/keys/new/", height=760),
    Shot("files", "alpha", "/files/new/?kind=declarations", height=760),
    Shot("warehouse", "depot", "/", PHONE, 760),
    Shot("gate", "depot", "/", PHONE, 800, click=".shortcuts >> text=Gate"),
    Shot("port", "port", "/", PHONE, 760, click="text=Confirm the Bill of Lading"),
    Shot("report", "lab", "/", height=760, click="text=Start"),
    Shot("approvals", "exchange", "/", click="text=Tick all approvals"),
    Shot("contract", "", "/public/dates/c2505/"),
    Shot("site", "site", "/handovers/HO000001/", PHONE, 760, at="2025-05-09 09:00"),
    Shot("console", "exchange", "/console/?day=2025-05-08", at="2025-05-09 09:00"),
    Shot("delivery", "beta", "/deliveries/D000005/", height=1100, at="2025-05-09 09:00"),
)
