"""Codes from an authenticator app (TOTP, RFC 6238), and recovery codes. Each is accepted once."""

import secrets
import unicodedata
from hashlib import sha256
from urllib.parse import urlsplit

import pyotp
from django.conf import settings
from django.db import transaction
from django.utils.crypto import constant_time_compare

from portal.access import lockout, passwords
from portal.access.letters import record_and_tell
from portal.access.visitors import Visitor
from portal.core import clock
from portal.models import User
from rulebook.errors import Refusal
from rulebook.text import Text

RECOVERY_CODES = 10
_STEP_SECONDS = 30
# Without the characters that are read as one another. Sixteen make 79 bits, so a fast hash is enough.
_ALPHABET = "23456789abcdefghjkmnpqrstuvwxyz"
_FIELDS = ["totp_secret", "totp_step", "recovery_codes", "session_epoch"]
_WRONG = Text("That code is wrong, or has been used. Wait for the next one, and check your phone's clock.")


def is_required(user: User) -> bool:
    return settings.PRODUCTION and user.is_exchange


def is_owed(user: User) -> bool:
    return is_required(user) and not user.has_second_factor


def app_address(user: User, secret: str) -> str:
    """What the QR code holds. The host tells a rehearsal's entry in the app from the real one."""
    name = f"{user.username}@{urlsplit(settings.SITE_URL).hostname}"
    return pyotp.TOTP(secret).provisioning_uri(name, issuer_name="Jiaoge")


def _bare(code: str) -> str:
    """Strip a code of spaces and full-width forms, which apps and Chinese keyboards give."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).lower()


def _digest(code: str) -> str:
    return sha256(_bare(code).encode()).hexdigest()


def _step_of(secret: str, code: str, after: int = 0) -> int | None:
    """Find the code's 30-second step. Both neighbours count too, for a phone whose clock is a little out."""
    now = int(clock.real_now().timestamp()) // _STEP_SECONDS
    app = pyotp.HOTP(secret)
    steps = (step for step in (now + 1, now, now - 1) if step > after)
    return next((step for step in steps if constant_time_compare(app.at(step), _bare(code))), None)


def _lock(user: User) -> None:
    user.refresh_from_db(fields=_FIELDS, from_queryset=User.objects.select_for_update(no_key=True))


def _use(user: User, code: str) -> bool:
    _lock(user)
    if not user.has_second_factor:
        return False
    if step := _step_of(user.totp_secret, code, user.totp_step):
        user.totp_step = step
    elif _digest(code) in user.recovery_codes:
        user.recovery_codes.remove(_digest(code))
        left = len(user.recovery_codes)
        text = Text("Used a recovery code of {user}. {left} left.", user=user, left=left)
        record_and_tell(user, user, "recovery_used", text)
    else:
        return False
    user.save(update_fields=_FIELDS)
    return True


def verify(user: User, code: str, visitor: Visitor) -> None:
    if not lockout.try_code(user, visitor, lambda: _use(user, code)):
        raise Refusal(_WRONG, field="code")


def _new_recovery_codes(user: User) -> list[str]:
    codes = [
        "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))
        for _ in range(RECOVERY_CODES)
    ]
    user.recovery_codes = [_digest(code) for code in codes]
    return codes


def turn_on(*, by: User, secret: str, new_code: str, password: str, code: str, visitor: Visitor) -> list[str]:
    """Store the app's secret, and give the recovery codes. To change phones, `code` is from the old one."""
    passwords.confirm(by, password, visitor)
    if not (step := _step_of(secret, new_code)):
        raise Refusal(_WRONG, field="new_code")
    epoch = by.session_epoch
    if by.has_second_factor:
        verify(by, code, visitor)
    with transaction.atomic():
        _lock(by)
        if by.session_epoch != epoch:
            raise Refusal(Text("Your sign-in has just been changed elsewhere. Sign in again."))
        by.totp_secret = secret
        by.totp_step = step
        by.session_epoch = epoch + 1
        codes = _new_recovery_codes(by)
        by.save(update_fields=_FIELDS)
        record_and_tell(by, by, "two_factor_on", Text("Set up two-factor sign-in for {user}.", user=by))
    return codes


def renew_recovery_codes(*, by: User, password: str, code: str, visitor: Visitor) -> list[str]:
    passwords.confirm(by, password, visitor)
    verify(by, code, visitor)
    with transaction.atomic():
        codes = _new_recovery_codes(by)
        by.save(update_fields=["recovery_codes"])
        record_and_tell(by, by, "recovery_renewed", Text("Made new recovery codes for {user}.", user=by))
    return codes


def why_it_stays(user: User) -> Text | None:
    return Text("Exchange staff must use two-factor sign-in.") if is_required(user) else None


def turn_off(*, by: User, password: str, code: str, visitor: Visitor) -> None:
    if reason := why_it_stays(by):
        raise Refusal(reason)
    passwords.confirm(by, password, visitor)
    verify(by, code, visitor)
    remove(by, by, "two_factor_off", Text("Turned off two-factor sign-in for {user}.", user=by))


def why_not_remove(user: User) -> Text | None:
    return None if user.has_second_factor else Text("{user} does not use two-factor sign-in.", user=user)


@transaction.atomic
def remove(by: User | None, user: User, action: str, text: Text) -> None:
    """Remove the second factor, and end the sessions, which a lost phone may hold. The caller checks `by`."""
    _lock(user)
    if why := why_not_remove(user):
        raise Refusal(why)
    user.totp_secret = ""
    user.totp_step = 0
    user.recovery_codes = []
    user.session_epoch += 1
    user.save(update_fields=_FIELDS)
    record_and_tell(by, user, action, text)
