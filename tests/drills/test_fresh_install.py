"""The commands as an operator types them, with default settings, no Redis and a data folder of their own."""

import io
import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
import requests
from pypdf import PdfReader

from rehearsal import processes
from tests.support.compose import ROOT
from tests.support.waiting import free_port, wait_until
from tests.support.world import B1, PASSWORD, S1

pytestmark = pytest.mark.slow

# February 2027 opens for a week, rests for the Spring Festival, and b2702 last trades on its tenth trading day.
TRADING_DAYS = (1, 2, 3, 4, 15, 16, 17, 18, 19, 22)


class Machine:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        inherited = ("PATH", "JIAOGE_POSTGRES_BIN")
        self.environment = {name: os.environ[name] for name in inherited if name in os.environ} | {
            "PYTHONPATH": str(ROOT),
            # Otherwise the commands would open the checkout's own data folder.
            "JIAOGE_DATA": str(folder / ".data"),
            "LANG": "C.UTF-8",
            "DJANGO_SUPERUSER_PASSWORD": PASSWORD,
        }

    def start(self, *arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, text=True, **options)

    def jiaoge(self, *arguments):
        with self.start(ROOT / "manage.py", *arguments, stdout=subprocess.PIPE) as command:
            printed = command.stdout.read()
        assert command.returncode == 0, printed
        return printed

    @contextmanager
    def running(self, *arguments):
        with self.start(*arguments) as process:
            try:
                yield process
            finally:
                process.terminate()

    def is_up(self):
        with suppress(requests.ConnectionError):
            return User(self).get("/healthz").ok

    def processes(self):
        """The command line of each process that works in this folder."""
        found = {}
        for entry in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (entry / "cwd").readlink().is_relative_to(self.folder):
                    found[int(entry.name)] = (entry / "cmdline").read_text().replace("\0", " ")
        return found

    def named(self, word):
        return {pid for pid, line in self.processes().items() if word in line}


class User:
    def __init__(self, machine, name=None):
        self.address, self.session = machine.address, requests.Session()
        self.session.trust_env = False
        if name:
            self.get("/sign-in/")
            self.send("/sign-in/", username=name, password=PASSWORD)

    def get(self, path):
        return self.session.get(self.address + path, timeout=120)

    def api(self, route):
        answer = self.get(f"/api/v1/{route}").json()
        return answer["results"] if isinstance(answer, dict) else answer

    def send(self, path, /, file=None, **fields):
        """Post a page's form, and give the address that it leads to."""
        fields["csrfmiddlewaretoken"] = self.session.cookies["csrftoken"]
        answer = self.session.post(
            self.address + path, fields, files=file and {"file": file}, allow_redirects=False, timeout=120
        )
        assert answer.status_code == 302, re.sub(r"\s+|<[^>]*>", " ", answer.text)
        return answer.headers["Location"]

    def load(self, kind, content, **fields):
        preview = self.send("/files/new/", ("sent.txt", content.encode("gbk")), kind=kind, **fields)
        self.send(f"{preview}load/")


@pytest.fixture
def machine(tmp_path):
    machine = Machine(tmp_path)
    yield machine
    for pid in machine.processes():
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def exchange_quotes(day):
    """As DCE publishes a day: a title with the date, products by name, subtotals, and turnover in 10,000 yuan."""
    price = 3600 + 10 * TRADING_DAYS.index(day)
    header = "商品名称 交割月份 开盘价 最高价 最低价 收盘价 前结算价 结算价 涨跌 涨跌1 成交量 持仓量 持仓量变化 成交额"
    rows = [
        header.split(),
        ["豆二", "2702", *[f"{price:,}"] * 6, 0, 0, 100, 100, 0, f"{price / 10:.2f}"],
        ["豆二小计", *[""] * 9, 100, 100, 0, f"{price / 10:.2f}"],
        ["总计", *[""] * 9, 100, 100, 0, f"{price / 10:.2f}"],
    ]
    table = "\n".join("\t".join(map(str, row)) for row in rows)
    return f"大连商品交易所_日行情_202702{day:02}\n{table}\n说明：成交额：万元\n"


def broker_statement():
    rule = "-" * 72
    rows = [
        f"|大商所|{code}|豆二|b2702|20261215|投机|{side}|   100|" for code, side in ((S1, "卖"), (B1, "买"))
    ]
    return "\n".join(
        [
            "持仓明细 Positions Detail",
            rule,
            "|交易所|交易编码|品种|合约|开仓日期|投/保|买/卖|持仓量|",
            "|Exchange|tradingcode|Product|Instrument|Open Date|S/H|B/S|Positon|",
            rule,
            *rows,
            rule,
            "|共 2条| | | | | | |   200|",
        ]
    )


def get_started(machine):
    """The guide begins with Getting started, so each item of that page is done by its own link, in order."""
    assert "Getting started" in (ROOT / "docs/users/guides/exchange.md").read_text()
    staff = User(machine, "first")

    def link(name):
        item = next(item for item in staff.api("checklist/") if not item["done"])
        assert item["name"] == name and staff.get(item["url"]).ok
        return item["url"], dict(re.findall(r"(\w+)=(\w+)", item["url"]))

    def add(name, /, **fields):
        url, filled = link(name)
        staff.send(url, **filled | fields)

    def load(name, content, **fields):
        staff.load(link(name)[1]["kind"], content, **fields)

    passwords = {"password1": PASSWORD, "password2": PASSWORD}
    add("colleague", username="second", **passwords)
    add("members", code="0001", name="示例甲")
    staff.send("/admin/portal/party/add/", kind="member", code="0002", name="示例乙")
    add("users", username="seller", party="0001", **passwords)
    load("clients", f"code,name,kind\n{S1},示例卖方,domestic\n{B1},示例买方,domestic")
    add("operators", code="WH1", name="示例仓储")
    takes = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0, "0-product": "b", "0-premium": "-15"}
    place = {"code": "W1", "exchange": "DCE", "kind": "storage", "name": "示例库", "operator": "WH1"}
    add("places", **place, **{f"designations-{name}": value for name, value in takes.items()})
    load("receipts", f"owner,product,place,lots\n{S1},b,W1,100")
    load("deposits", "member,amount,bank_reference\n0002,4000000,B1")
    colleague = User(machine, "second")
    (approval,) = colleague.api("todos/")
    colleague.send(approval["url"])
    load("positions", broker_statement(), day="2027-02-19")
    load("quotes", exchange_quotes(1))
    for day in TRADING_DAYS[1:-1]:
        staff.load("quotes", exchange_quotes(day))
    return staff


def test_an_empty_database_runs_a_february_2027_contract_to_its_delivery_notice(machine):
    machine.jiaoge("migrate")
    machine.jiaoge("set_clock", "2027-02-22 09:00")
    machine.jiaoge("createsuperuser", "--no-input", "--username", "first", "--party", "DCE")
    with ExitStack() as stack:
        servers = [
            stack.enter_context(machine.running("-m", *command))
            for command in (processes.web(machine.port), processes.WORKER, processes.BEAT)
        ]
        wait_until(machine.is_up)
        staff = get_started(machine)
        machine.jiaoge("set_clock", "2027-02-22 15:30")
        wait_until(lambda: "have not been loaded" in staff.get("/console/").text)
        staff.load("positions", broker_statement(), day="2027-02-22")
        staff.load("quotes", exchange_quotes(22))
        machine.jiaoge("set_clock", "2027-02-23 09:00")
        seller = User(machine, "seller")
        (todo,) = wait_until(lambda: [one for one in seller.api("todos/") if "/obligations/" in one["url"]])
        assert all(item["done"] for item in staff.api("checklist/"))
        seller.send(todo["url"], confirmed=1, **{f"{S1} W1": 100})
        machine.jiaoge("set_clock", "2027-02-24 16:00")
        (delivery,) = wait_until(lambda: seller.api("deliveries/"))
        # Ten days of equal volume at 3,600 to 3,690 give 3,645, and W1 is 15 less: 1,000 t at 3,630.
        assert (delivery["lots"], delivery["payment"]) == (100, "3630000.00")
        # Nobody has opened it, so it is the worker that has printed it.
        (notice,) = wait_until(lambda: [one for one in seller.api("documents/") if one["sha256"]])
        pdf = PdfReader(io.BytesIO(seller.get(f"/api/v1/documents/{notice['number']}/pdf/").content))
        text = "".join(page.extract_text() for page in pdf.pages)
        assert all(part in text for part in ("Delivery Notice", "交割通知单", "b2702", "3,630,000.00"))
        machine.jiaoge("audit")
        assert machine.is_up() and [server.poll() for server in servers] == [None] * 3


def test_the_demo_restarts_a_child_and_leaves_nothing_behind_when_it_is_killed(machine):
    command = (ROOT / "manage.py", "demo", "--port", machine.port)
    record = machine.folder / ".data/postgres/postmaster.pid"
    with machine.running(*command) as demo:
        wait_until(machine.is_up)
        database = record.read_text().split()[0]
        machine.jiaoge("audit")
        assert record.read_text().split()[0] == database
        for child in ("granian", " worker", " beat"):
            for pid in (killed := wait_until(lambda child=child: machine.named(child))):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            wait_until(lambda child=child, killed=killed: machine.named(child) - killed)
        wait_until(machine.is_up)
        demo.kill()
        wait_until(lambda: not machine.processes() and not record.exists())
    with machine.running(*command):
        wait_until(machine.is_up)
        assert "m2505" in User(machine).get("/public/pairings/").text
    assert not machine.processes() and not record.exists()
