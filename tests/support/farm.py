"""Hogs and eggs in the test world: the FOT sites H1 and E2 of FS1, and the egg warehouse E1."""

from portal.models import Party, member_of
from tests.support.depot import Depot
from tests.support.remembering import remembered
from tests.support.world import B1, S1, scan

HANDOVER, DEFERRAL = "handovers/HO000001", "deferrals/DF000001"


class Farm(Depot):
    """Hogs settle at 14,000 a tonne, and eggs at 3,000 for 500 kg."""

    @remembered
    def __init__(self, start="2025-05-08 09:00"):
        super().__init__(start)
        Party.objects.create(code="FS1", kind="site", name="示例猪场", name_en="Example Yards")
        self.user("FS1", "FS1", "site")
        self.place("H1", "lh", kind="site", operator_id="FS1", agency_id="LAB")
        self.place("E1", "jd")
        self.place("E2", "jd", kind="site", operator_id="FS1")
        self.indicator(
            "lh",
            "mass",
            unit="kg",
            minimum=90,
            maximum=140,
            error_margin=1,
            bands=[{"start": 120, "end": 140, "premium": -200}],
        )
        self.indicator("jd", "residue", maximum=1, hygiene=True)
        self.indicator("jd", "cracked", maximum=5)

    def market(self, contract, price, lots):
        self.positions("2025-05-07", contract, (S1, -lots, "2025-03-04"), (B1, lots, "2025-03-03"))
        self.quotes(contract, price, "2025-05-07", "2025-05-08", "2025-05-09")

    def offer(self, contract, place, lots):
        return "declarations/" + self.declare(S1, contract, place, lots, approve=False)

    @remembered
    def offer_hogs(self):
        """Two lots, or 32 t."""
        self.market("lh2505", 14_000, 2)
        route = self.offer("lh2505", "H1", 2)
        self.act("FS1", f"{route}/site-confirm")
        self.act("DCE", f"{route}/approve")
        return self

    @remembered
    def offer_eggs(self, place="E1", **fields):
        """Four lots, or 20 t."""
        self.market("jd2505", 3000, 4)
        self.receipts(S1, "jd", place, 4, **fields)
        self.declare(S1, "jd2505", place, 4)
        return self

    def load(self, weight):
        truck = self.act("FS1", f"{HANDOVER}/arrive", vehicle="T1")["number"]
        return self.act("FS1", f"loads/{truck}/weigh", tare="10", gross=str(10 + float(weight)), file=scan())

    def grade(self, job, **values):
        return self.act("LAB", f"inspections/{job}/report", values=values)

    @remembered
    def hand_over(self, weight, mass="110", signers=(S1, B1), **confirmation):
        self.load(weight)
        self.grade(self.row(HANDOVER)["report"], mass=mass)
        if confirmation:
            self.at("2025-05-19 09:00")
        self.act("FS1", f"{HANDOVER}/draw-up", **confirmation)
        for signer in signers:
            self.act(member_of(signer), f"{HANDOVER}/sign")
        return self

    def epidemic(self, places):
        return (
            "epidemics/"
            + self.act("DCE", "epidemics", name="Example County", product="jd", places=places)["number"]
        )

    def delivery(self):
        return self.row("deliveries/D000001")

    def paid(self):
        """The proceeds and the damages so far. The books must balance."""
        assert self.audit() == []
        return self.moved("proceeds"), self.moved("damages")
