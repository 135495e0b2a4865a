"""The addresses of this app's pages, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from delivery import forms
from delivery.auctions import forms as auction_forms
from delivery.board import pages as board
from delivery.efp import forms as efp_forms
from delivery.eggs import forms as eggs
from delivery.fot import forms as fot
from delivery.intentions import forms as intention_forms
from delivery.lading import intent_forms
from delivery.models import (
    Allotment,
    Application,
    Auction,
    Bidder,
    Deferral,
    Efp,
    EfpIntention,
    Evidence,
    Handover,
    Lading,
    LadingPaper,
    Load,
    NoticeAnswer,
    OptOut,
    Proof,
    Remedy,
    Response,
)
from delivery.one_off.forms import SubmitTable
from delivery.rolling import forms as rolling
from delivery.views import auctions, cash, detail, efp, handovers, intentions, ladings, lists, public, runs
from portal.permissions import Permission
from portal.views.directory import CLIENT_LISTS
from portal.web.actions import action_path
from portal.web.cases import case_paths
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, GOODS, HOME_PANELS, MONEY, PROCESSES, PUBLIC, WORK, Link, add
from rulebook.text import Text
from warehouses.models import Epidemic

urlpatterns = [
    *board.urlpatterns,
    path("positions/", lists.PositionList.as_view(), name="positions"),
    path("declarations/", lists.DeclarationList.as_view(), name="declarations"),
    action_path("declarations/new/", rolling.Declare, "declare"),
    action_path("declarations/<number>/approve/", rolling.Approve, "declaration-approve"),
    action_path("declarations/<number>/reject/", rolling.Reject, "declaration-reject"),
    action_path("declarations/<number>/withdraw/", forms.Withdraw, "declaration-withdraw"),
    path("intents/", lists.IntentList.as_view(), name="intents"),
    action_path("intents/new/", forms.FileIntent, "intent-file"),
    action_path("intents/<number>/withdraw/", forms.WithdrawIntent, "intent-withdraw"),
    path("obligations/", lists.ObligationList.as_view(), name="obligations"),
    action_path("obligations/<number>/receipts/", SubmitTable, "submit-receipts"),
    path("deliveries/", lists.DeliveryList.as_view(), name="deliveries"),
    path("deliveries/<number>/", detail.delivery, name="delivery"),
    action_path("deliveries/<number>/earmark/", forms.Earmark, "earmark"),
    path("defaults/", lists.DefaultList.as_view(), name="defaults"),
    path("cash/", exportable(cash.cash), name="cash"),
    path("matching/", runs.RunList.as_view(), name="runs"),
    path("matching/preview/<number>/", exportable(runs.preview), name="run-preview"),
    path("matching/<number>/", exportable(runs.run), name="run"),
    path("matching/<number>/snapshot/", runs.snapshot, name="run-snapshot"),
    path("public/declarations/", login_not_required(public.PublishedList.as_view()), name="published"),
    path("public/pairings/", login_not_required(public.PairingList.as_view()), name="pairings"),
    path("public/bonded-prices/", login_not_required(public.BondedPriceList.as_view()), name="bonded-prices"),
    path("public/efps/", login_not_required(public.EfpList.as_view()), name="public-efps"),
    *case_paths(Efp, [efp_forms.Propose], efp.EfpList, efp.EfpPage),
    *case_paths(Proof, ()),
    *case_paths(EfpIntention, efp_forms.INTENTION, efp.IntentionList),
    path(
        "public/efp-intentions/",
        login_not_required(efp.PublishedIntentionList.as_view()),
        name="public-efp-intentions",
    ),
    path("intentions/", intentions.Board.as_view(), name="intentions"),
    *case_paths(Response, [intention_forms.Respond], intentions.ResponseList),
    *case_paths(OptOut, intention_forms.OPT_OUT, intentions.OptOutList),
    *case_paths(NoticeAnswer, intention_forms.NOTICE),
    action_path("declarations/<number>/site-confirm/", fot.ConfirmOffer, "offer-confirm"),
    action_path("declarations/<number>/site-decline/", fot.DeclineOffer, "offer-decline"),
    path("schedule/", handovers.schedule, name="schedule"),
    *case_paths(Handover, (), handovers.HandoverList, handovers.HandoverPage),
    *case_paths(Load, fot.LOAD),
    *case_paths(Evidence, ()),
    *case_paths(Deferral, (), page=handovers.DeferralPage),
    *case_paths(Epidemic, [eggs.Declare], handovers.EpidemicList, handovers.EpidemicPage),
    path(
        "public/lading-intents/",
        login_not_required(ladings.PublishedList.as_view()),
        name="public-lading-intents",
    ),
    *case_paths(Application, intent_forms.APPLICATION, ladings.ApplicationList),
    *case_paths(Lading, (), ladings.LadingList, ladings.LadingPage),
    *case_paths(LadingPaper, ()),
    path("public/auctions/", login_not_required(auctions.AuctionList.as_view()), name="public-auctions"),
    *case_paths(Auction, (), page=auctions.AuctionPage),
    *case_paths(Remedy, (), page=auctions.RemedyPage),
    *case_paths(Bidder, [auction_forms.Order]),
    *case_paths(Allotment, (), page=auctions.AllotmentPage),
]

add(
    Link(WORK, 6, Text("FOT schedule"), "schedule", Permission.RUN_SITE),
    Link(PROCESSES, 42, Text("FOT handovers"), "handovers", Permission.SEE_HANDOVERS),
    Link(GOODS, 90, Text("Epidemics"), "epidemics", Permission.SEE_HANDOVERS),
    Link(PROCESSES, 43, Text("Bills of lading"), "ladings", Permission.SEE_HANDOVERS),
    Link(PROCESSES, 44, Text("Bill-of-lading intents"), "lading-intents", Permission.SEE_DELIVERIES),
    Link(PUBLIC, 12, Text("Buyers' intents at ports"), "public-lading-intents"),
    Link(PUBLIC, 26, Text("Procurements and auctions"), "public-auctions"),
    Link(PROCESSES, 45, Text("EFPs"), "efps", Permission.SEE_DELIVERIES),
    Link(PUBLIC, 22, Text("EFPs done"), "public-efps"),
    Link(PUBLIC, 24, Text("Bonded prices"), "bonded-prices"),
    Link(WORK, 10, Text("Deliveries"), "deliveries", Permission.SEE_DELIVERIES),
    Link(WORK, 20, Text("Positions"), "positions", Permission.SEE_DELIVERIES),
    Link(WORK, 30, Text("Declarations"), "declarations", Permission.SEE_DELIVERIES),
    Link(WORK, 35, Text("Intents"), "intents", Permission.SEE_DELIVERIES),
    Link(WORK, 36, Text("Sellers' intentions"), "intentions", Permission.SEE_DELIVERIES),
    Link(PUBLIC, 23, Text("EFP intentions"), "public-efp-intentions"),
    Link(PROCESSES, 40, Text("One-off obligations"), "obligations", Permission.SEE_DELIVERIES),
    Link(MONEY, 0, Text("Cash due"), "cash", Permission.PAY),
    Link(MONEY, 15, Text("Defaults"), "defaults", Permission.SEE_DELIVERIES),
    Link(EXCHANGE, 10, Text("Matching"), "runs", Permission.RUN_CLOSE),
    Link(PUBLIC, 10, Text("Goods on offer"), "published"),
    Link(PUBLIC, 20, Text("Pairings"), "pairings"),
)
HOME_PANELS.append(cash.shortfall_panel)
CLIENT_LISTS.extend([(Text("Positions"), "positions"), (Text("Deliveries"), "deliveries")])
