"""The addresses in the environment, as operators type them."""

import environ
import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu.utils.url import parse_url

from portal import environment


def given(monkeypatch, variable, url):
    monkeypatch.setenv(variable, url)
    return environment.address(variable)


@pytest.mark.parametrize(
    ("typed", "password"),
    [*((one, one) for one in ("a#b", "123#x", "a/b?c", "p@ss#1", "[a]", "12/x", "a+b")), ("a%23b", "a#b")],
)
def test_a_password_is_read_as_it_was_typed(monkeypatch, typed, password):
    url = given(monkeypatch, "EMAIL_URL", f"smtp+tls://desk@firm.example:{typed}@mail.example:587")
    mail = environment.email_settings(url)
    assert [mail[f"EMAIL_{name}"] for name in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")] == [
        "desk@firm.example",
        password,
        "mail.example",
        587,
    ]
    database = environ.Env.db_url_config(
        given(monkeypatch, "DATABASE_URL", f"postgres://u:{typed}@db:5432/jiaoge")
    )
    assert (database["PASSWORD"], database["HOST"], database["NAME"]) == (password, "db", "jiaoge")
    assert (
        parse_url(given(monkeypatch, "REDIS_URL", f"redis://:{typed}@redis:6379/0"))["password"] == password
    )


@pytest.mark.parametrize(
    "url",
    ["postgres://db:5432/jiaoge?user=a@b", "postgres://u:p@one:5432,two:5432/jiaoge", "postgres://u@/jiaoge"],
)
def test_an_address_that_needs_no_help_is_left_alone(monkeypatch, url):
    assert given(monkeypatch, "DATABASE_URL", url) == url


@pytest.mark.parametrize(
    ("url", "mode"),
    [
        ("smtps://mail.example", "EMAIL_USE_SSL"),
        ("smtps://mail.example:465", "EMAIL_USE_SSL"),
        ("smtps://mail.example:587", "EMAIL_USE_TLS"),
        ("smtp+tls://mail.example:587", "EMAIL_USE_TLS"),
        ("smtp+ssl://mail.example:994", "EMAIL_USE_SSL"),
    ],
)
def test_smtps_speaks_tls_from_the_start_except_on_a_starttls_port(url, mode):
    assert [name for name in environment.email_settings(url) if name.startswith("EMAIL_USE")] == [mode]


def test_a_bad_address_is_named_without_its_password(monkeypatch):
    with pytest.raises(ImproperlyConfigured, match="EMAIL_URL is not") as raised:
        given(monkeypatch, "EMAIL_URL", "smtp://user:secret@mail.example:port")
    assert "secret" not in str(raised.value)
