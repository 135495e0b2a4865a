"""The PostgreSQL in the data folder."""

import os
import signal
from contextlib import suppress

import psycopg
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

from portal.db.postgres.server import PORT, Server
from tests.support.waiting import wait_until


def ask(server, sql):
    with psycopg.connect(host=server.socket_folder(), port=PORT, user="postgres", autocommit=True) as link:
        cursor = link.execute(sql)
        return cursor.description and cursor.fetchall()


@pytest.mark.slow
def test_the_server_stops_with_its_last_user_and_keeps_its_data(tmp_path):
    data = tmp_path / "private 数据"
    data.mkdir(mode=0o700)
    (data / "postgres.new").mkdir()
    (data / "postgres.new/PG_VERSION").write_text("left by an interrupted start")
    first, second = Server(data), Server(data)
    ask(first, "CREATE TABLE kept AS SELECT '仓单' AS word")
    assert ask(second, "SHOW listen_addresses") == [("",)]
    first.release()
    assert (data / "postgres/postmaster.pid").exists()
    second.release()
    assert not (data / "postgres/postmaster.pid").exists()
    assert ask(first, "SELECT word FROM kept") == [("仓单",)] and data.stat().st_mode & 0o777 == 0o700
    first.release()


@pytest.mark.slow
def test_the_server_is_not_stopped_under_a_visitor_and_comes_back_after_a_crash(tmp_path):
    server = Server(tmp_path)
    with psycopg.connect(host=server.socket_folder(), port=PORT, user="postgres", autocommit=True) as visitor:
        server.release()
        assert visitor.execute("SELECT 1").fetchall() == [(1,)]
    server.socket_folder()
    postmaster = int((tmp_path / "postgres/postmaster.pid").read_text().split()[0])
    os.kill(postmaster, signal.SIGKILL)

    def answers():
        with suppress(psycopg.OperationalError, OperationalError):
            return ask(server, "SELECT 1")

    assert wait_until(answers) == [(1,)]
    server.release()
    assert not (tmp_path / "postgres/postmaster.pid").exists()


def test_a_missing_postgresql_is_named_with_its_cure(tmp_path, monkeypatch):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("99\n")
    with pytest.raises(ImproperlyConfigured, match="made by PostgreSQL 99"):
        Server(tmp_path).socket_folder()
    monkeypatch.setenv("JIAOGE_POSTGRES_BIN", str(tmp_path))
    with pytest.raises(ImproperlyConfigured, match=r"15 or later is not installed.*apt-get"):
        Server(tmp_path / "new").socket_folder()
