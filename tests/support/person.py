"""Someone at a browser, with an authenticator app that is worked out apart from the portal's library."""

import base64
import hmac
import re
from html import unescape

from django.core import mail
from django.test import Client
from django.utils import timezone

from portal import tasks
from portal.models import AuditEvent, User
from tests.support.world import PASSWORD

NEW = "another test password"


def code_of(secret, seconds=0):
    """RFC 6238, with its defaults."""
    step = int(timezone.now().timestamp() + seconds) // 30
    digest = hmac.digest(base64.b32decode(secret.replace(" ", "")), step.to_bytes(8), "sha1")
    return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def alerts(response):
    return unescape(" ".join(re.findall(r'role="alert">([^<]+)', response.text)))


def number(username):
    return User.objects.get(username=username).number


def trail(username):
    return list(
        AuditEvent.objects.filter(subject=number(username)).order_by("pk").values_list("action", flat=True)
    )


def delivered():
    """What the worker's next tick sends."""
    mail.outbox.clear()
    tasks.send_reminders()
    return list(mail.outbox)


def link_in(letter):
    return re.search(r"/password/new/\S+", letter.body)[0]


def basic(username, password=PASSWORD, address="192.0.2.1", **headers):
    headers["Authorization"] = "Basic " + base64.b64encode(f"{username}:{password}".encode()).decode()
    return Client(REMOTE_ADDR=address).get("/api/v1/me/", headers=headers)


class Person(Client):
    def __init__(self, username, address="192.0.2.1"):
        super().__init__(REMOTE_ADDR=address)
        self.username = username

    @property
    def is_in(self):
        return self.get("/account/").get("Location", "").partition("?")[0] != "/sign-in/"

    def gives(self, password=PASSWORD, **more):
        return self.post("/sign-in/", {"username": self.username, "password": password, **more})

    def enters(self, code):
        return self.post("/sign-in/code/", {"code": code})

    def signs_in(self):
        self.gives()
        assert self.is_in
        return self

    def signs_out(self):
        self.post("/sign-out/")
        return self

    def sets_up(self, **more):
        self.secret = re.search(r'class="secret">([A-Z2-7 ]+)<', self.get("/account/two-factor/").text)[1]
        typed = {"new_code": code_of(self.secret), "password": PASSWORD, **more}
        self.answer = self.post("/account/two-factor/", typed)
        self.recovery = re.findall(r"(?<=>)\w{4}-\w{4}-\w{4}-\w{4}(?=<)", self.answer.text)
        return self

    def chooses(self, link, password=NEW):
        return self.post(link, {"new_password1": password, "new_password2": password})
