"""The addresses of the pages that every process shares, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from delivery.core import forms
from delivery.core.views import cash, detail, lists, public, runs
from delivery.models import Declaration, Delivery, Intent
from portal.core.permissions import Permission
from portal.market.views.directory import CLIENT_LISTS
from portal.web.actions import action_path
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, HOME_PANELS, MONEY, PUBLIC, WORK, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text

urlpatterns = [
    path("positions/", lists.PositionList.as_view(), name="positions"),
    path("declarations/", lists.DeclarationList.as_view(), name="declarations"),
    *transition_paths(Declaration, "declarations"),
    path("intents/", lists.IntentList.as_view(), name="intents"),
    action_path("intents/new/", forms.FileIntent, "intent-file"),
    *transition_paths(Intent, "intents"),
    path("deliveries/", lists.DeliveryList.as_view(), name="deliveries"),
    path("deliveries/<number>/", detail.delivery, name="delivery"),
    *transition_paths(Delivery, "deliveries"),
    path("defaults/", lists.DefaultList.as_view(), name="defaults"),
    path("cash/", exportable(cash.cash), name="cash"),
    path("matching/", runs.RunList.as_view(), name="runs"),
    path("matching/preview/<number>/", exportable(runs.preview), name="run-preview"),
    path("matching/<number>/", exportable(runs.run), name="run"),
    path("matching/<number>/snapshot/", runs.snapshot, name="run-snapshot"),
    path("public/declarations/", login_not_required(public.PublishedList.as_view()), name="published"),
    path("public/pairings/", login_not_required(public.PairingList.as_view()), name="pairings"),
    path("public/bonded-prices/", login_not_required(public.BondedPriceList.as_view()), name="bonded-prices"),
]

add(
    Link(PUBLIC, 24, Text("Bonded prices"), "bonded-prices"),
    Link(WORK, 10, Text("Deliveries"), "deliveries", Permission.SEE_DELIVERIES),
    Link(WORK, 20, Text("Positions"), "positions", Permission.SEE_DELIVERIES),
    Link(WORK, 30, Text("Declarations"), "declarations", Permission.SEE_DELIVERIES),
    Link(WORK, 35, Text("Intents"), "intents", Permission.SEE_DELIVERIES),
    Link(MONEY, 0, Text("Cash due"), "cash", Permission.PAY),
    Link(MONEY, 15, Text("Defaults"), "defaults", Permission.SEE_DELIVERIES),
    Link(EXCHANGE, 10, Text("Matching"), "runs", Permission.RUN_CLOSE),
    Link(PUBLIC, 10, Text("Goods on offer"), "published"),
    Link(PUBLIC, 20, Text("Pairings"), "pairings"),
)
HOME_PANELS.append(cash.shortfall_panel)
CLIENT_LISTS.extend([(Text("Positions"), "positions"), (Text("Deliveries"), "deliveries")])
