"""Alerts, metrics, logs, and what production refuses."""

import logging
from datetime import timedelta

import pytest
from django.core import mail
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.models import F
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from portal.core import clock, pulses, steps
from portal.models import Pulse, Rehearsal, User
from portal.operations import alerts, production
from portal.operations.watch import Watch
from rehearsal import demo
from rulebook.errors import Refusal
from tests.support.pages import signed_in
from tests.support.waiting import free_port
from tests.support.world import B1, S1, World, beijing, built_once

pytestmark = pytest.mark.django_db


def a_close_without_its_quote():
    world = World("2025-05-08 09:00")
    world.user("zce", "ZCE", "exchange")
    world.receipts(S1, "c", "W1", 30)
    world.positions("2025-05-07", "c2505", (S1, -30, "2025-03-04"), (B1, 30, "2025-03-04"))
    world.declare(S1, "c2505", "W1", 30)
    return world.at("2025-05-08 15:59")


world = built_once(a_close_without_its_quote)


@pytest.mark.slow
def test_a_late_close_is_told_once_to_its_own_exchange_and_again_when_it_ends(world, settings, caplog):
    settings.ALERT_EMAILS, watch = ["pager@firm.example"], Watch()
    assert watch.look() == [] == world.get("DCE", "alerts/")
    world.at("2025-05-08 16:00")
    assert [alert.name for alert in watch.look() + watch.look()] == ["close_late", "close_late"]
    (email,) = mail.outbox
    assert email.to == ["DCE2@firm.example", "DCE@firm.example", "pager@firm.example"]
    assert (
        "was due at 2025-05-08 15:00" in email.body
        and "The quote of c2505" in email.body
        and "告警" in email.body
    )
    assert "DCE is late" in signed_in("DCE").get("/").text and world.get("zce", "alerts/") == []
    with pytest.raises(SystemExit, match="True"):
        call_command("watch", "--once")
    world.quotes("c2505", 2330, "2025-05-08")
    with caplog.at_level(logging.INFO, "portal.core.steps"):
        steps.run_due()
    assert ("c2505", "done") in [(line.contract, line.state) for line in caplog.records if line.msg == "step"]
    assert watch.look() == [] and "Resolved" in mail.outbox[-1].subject


def test_silence_is_measured_in_real_time_for_each_queue(world, settings):
    def firing():
        return [alert.name for alert in alerts.firing("DCE")]

    settings.PRODUCTION = True
    assert firing() == ["beat_silent"]
    pulses.record(pulses.STEPS)
    assert firing() == ["pdf_workers_silent"]
    pulses.record(pulses.PDFS)
    Pulse.objects.update(at=F("at") - timedelta(seconds=120))
    assert firing() == []
    Pulse.objects.update(at=F("at") - timedelta(seconds=61))
    assert firing() == ["beat_silent"]


def test_an_alert_that_could_not_be_emailed_is_sent_at_the_next_look(world, settings):
    world.at("2025-05-08 16:00")
    watch, working = Watch(), settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    watch.look()
    settings.EMAIL_BACKEND = working
    watch.look()
    assert len(mail.outbox) == 1


def test_metrics_need_their_token_and_show_the_delay(world, settings, caplog):
    assert Client().get("/metrics").status_code == 404
    settings.METRICS_TOKEN = "a token"
    assert signed_in("DCE").get("/metrics", headers={"Authorization": "Bearer another"}).status_code == 401
    with caplog.at_level(logging.INFO, "portal.requests"):
        signed_in("0001").get("/calendar/feed/its-secret.ics")
        signed_in("0001").get("/receipts/W000001/")
    assert [(line.route, line.status, line.user) for line in caplog.records] == [
        ("calendar/feed/<slug:token>.ics", 404, "0001"),
        ("receipts/<number>/", 200, "0001"),
    ]
    world.at("2025-05-08 16:30")
    text = Client().get("/metrics", headers={"Authorization": "Bearer a token"}).text
    values = {
        (sample.name.removeprefix("jiaoge_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert (values["close_delay_seconds", "DCE"], values["close_delay_seconds", "ZCE"]) == (90 * 60, 0)
    assert (
        values["alert", "close_late"],
        values["alert", "beat_silent"],
        values["steps_due", "waiting"],
    ) == (1, 0, 1)
    assert values["request_seconds_count", "page", "2xx"] >= 1


def refusals():
    return " ".join(message.msg for message in production.fit_for_production() if message.is_serious())


def test_production_refuses_debug_a_rehearsal_and_the_demos_users(world, settings):
    assert refusals() == ""
    settings.PRODUCTION = settings.DEBUG = True
    User.objects.create_user("alpha", demo.PASSWORD, party_id="0001", role="member")
    User.objects.create_user("beta", "a password of its own", party_id="0002", role="member")
    assert all(cause in refusals() for cause in ("Debug", "not https", "rehearsal clock", "demo user alpha"))
    settings.DEBUG, settings.SITE_URL = False, "https://delivery.example"
    Rehearsal.objects.all().delete()
    assert refusals() == "The demo user alpha can sign in."
    User.objects.filter(username="alpha").update(is_active=False)
    assert refusals() == ""
    with pytest.raises(Refusal, match="Production has no rehearsal"):
        clock.start_rehearsal(beijing("2025-05-08 09:00"))
    with pytest.raises(CommandError, match="does not run in production"):
        call_command("demo")
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM django_migrations WHERE id = (SELECT max(id) FROM django_migrations)")
    assert refusals() == "The database is not migrated."
