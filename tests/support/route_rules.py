"""Who gets in at each route. This is written from what each party's business is, not from the code's permissions.

A line gives one or more families of routes, and then after each `WHO:` the routes within them that those users get.
`.` is the family's own address, and `#` the number of its row in `walking.py`. A rule holds for the page and for
the API route of that name, and the API's POST to a list counts as `new`. Everyone who is not named must be refused.

    S  the seller's or owner's member, 0001, with its administrator      A  that administrator alone
    B  the buyer's member, 0002                                          O  another member's administrator, 0003
    W  the warehouse      F  the FOT site      T  the port               L  the inspection agency
    X  the exchange's staff      Z  the other exchange's staff           P  the public, signed out

A letter in lower case is a party to the row that the API may tell what is wrong with a request, but that never acts.
A route that ends in `?` can only be read. A family that begins with `v1/` gives the API a rule other than the page's.
"""

GROUPS = {
    "anyone": "SBOWFTLXZP", "users": "SBOWFTLXZ", "members": "SBO", "staff": "XZ", "traders": "SBOXZ",
    "stock": "SBOWXZ", "parties": "SBOWFTXZ", "keepers": "AOWFTLXZ", "nobody": "",
}  # fmt: skip
_EDIT = "#/history #/change #/delete"

RULES = f"""
healthz,sign-in,language,schema  anyone: .
home,search,password,sign-out,me,events,reminders,audit-trail,audit-events,firms,brands,calendar-days  users: .
api,metrics  nobody: .
sign-in  anyone: code
password  anyone: forgotten new
account  users: . two-factor two-factor/off recovery-codes
users  AOXZ: . new  AXZ: # #/change #/deactivate #/reactivate #/send-link #/reset-two-factor #/unlock  SXZ: #/vouch
public  anyone: api dates dates/<code> editions calculators calculators/<name> calculations calculations/new
public  anyone: warehouses warehouses/<code> brands standards standards/<product> timetables timetables/<contract>
public  anyone: declarations pairings bonded-prices efps efp-intentions lading-intents documents/<token>
public  anyone: receipt-report auctions
verify  anyone: <slug:token>
calendar  users: . open-feed close-feed  anyone: feed/<slug:token>.ics
todos  users: . dismiss-all complete-all  S: # #/dismiss
documents  users: . zip  SX: # #/pdf
keys  keepers: . new  X: # #/revoke
approvals  traders: .  SX: #  S: #/approve #/reject #/withdraw  SX: #/file  AO: policy
approval-policy  users: .  AO: new
overviews  SBX: #
start,checklist,alerts,parameter-settings,customs-notices,trial-balance  staff: .
console  staff: . clock  X: #/retry
steps  staff: .  X: # #/retry
clock  users: .  staff: advance
files,uploads  parties: . new  X: # #/load #/check
files  members: templates/<kind>
upload-kinds  parties: .  members: <kind>/template
quotes  users: .
clients,positions,intentions,margin-values  traders: .
schedule  WFT: .
accounts  traders: .  SXZ: #
contracts  users: .  SBOX: #  members: #/submit-receipts
v1/contracts  traders: .
places  users: .  SBOWFTLX: #

ledger,statements,statement,close-outs,billings  users: .
statement  users: csv pdf xlsx
entries  staff: .  X: #
ledger,entries  X: #/reverse
funds,funds-requests  users: .  staff: new  X: #/approve #/reject
funds-requests  SX: #
cash,cash-due  members: .
invoicing  traders: .
invoicing,billings  B: #/details  SB: #/terms
billings  SBX: #  S: #/invoices
invoicing  S: #/pass  SBX: invoices/#/file  BX: invoices/#/confirm invoices/#/reject  B: terms/#/accept
invoicing  SB: terms/#/decline
invoices  users: .  SBX: # #/file  BX: #/confirm #/reject
invoice-terms  users: .  SBX: #  B: #/accept  SB: #/decline

receipts  stock: .  staff: new  BWX: # #/history
receipt-movements,v1/storage-bills  stock: .
load-ins  stock: .  members: new  W: factory  SWX: #  S: #/withdraw  SW: #/finish #/add-paper  X: #/approve #/reject
load-ins  W: #/accept #/decline #/weigh #/inspect #/waive-inspection #/apply #/fees
papers  stock: .  SWX: # #/file  W: #/accept #/reject
trucks  stock: .  SWX: #  W: #/amend #/strike-out
inspections  users: .  SWLX: #  Lswx: #/report
holds  stock: .  members: new  staff: order  SWX: #  S: #/ask-release  X: #/approve #/reject #/release
transfers  stock: .  members: new bonded  SBX: # #/file  B: #/accept  SB: #/decline  X: #/approve #/reject
certificates  traders: .  members: new  SX: # #/file  X: #/reject
load-outs  stock: .  members: new  SWX: #  W: #/add-paper #/fees #/agree-speed
load-outs  S: #/book #/code #/waive-rest #/reinspection #/brand-dispute #/delay-claim
appointments  stock: .  SWX: #  W: #/confirm  SW: #/call-off
pickups  stock: .  W: new #/weigh #/seal  WX: #/finish  SWX: #  SX: #/confirm  S: #/send-back #/moisture-objection
clearances  stock: .  SWX: #  S: #/declare #/cleared  W: #/issue-list
samples,fees,storage-charges  stock: .  SWX: #
disputes  parties: .  SWX: # #/file  S: #/withdraw #/confirm-remedy  W: #/answer
disputes  X: #/assign #/investigate #/rule-on-brand #/uphold #/award #/reject
pickup-points  stock: .  SBOWX: #  W: #/quote
storage-bills  WXZ: .  WX: # #/file  W: #/invoice  X: #/pay #/reject
premium-invoices  stock: .  SBWX: # #/file  S: #/issue  W: #/confirm #/reject

declarations  traders: .  members: new  SFX: #  S: #/withdraw  X: #/approve #/reject  F: #/site-confirm #/site-decline
v1/declarations  parties: .
intents  traders: .  members: new  BX: #  B: #/withdraw
obligations  traders: .  BX: #  members: #/receipts
deliveries  traders: .  SBX: #  B: #/earmark
defaults  traders: .  SBX: #
matching,match-runs  staff: .  X: # #/snapshot
matching  X: preview/#
match-previews  X: #
efps  traders: .  members: new  SBX: # #/file  B: #/confirm  SB: #/withdraw #/prove  X: #/approve #/reject
efp-proofs  traders: .  SBX: # #/file
handovers  parties: .  SBFX: #  F: #/arrive  FX: #/draw-up  SB: #/sign #/object #/send-back #/agreement
handovers  F: #/inspect #/reschedule  SBF: #/evidence  Sb: #/accept-agreement  SB: #/decline-agreement
loads  parties: .  SBFX: #  F: #/weigh  FX: #/strike-out
evidence  parties: .  SBFX: # #/file
deferrals  parties: .  SBWX: #  S: #/replace  X: #/test
epidemics  users: .  SBOWFTLX: #  staff: new  X: #/lift
lading-intents  traders: .  members: new answer  BX: #  B: #/withdraw
ladings  parties: .  SBTX: #  SBT: #/sign  X: #/postpone #/refuse-postponement #/find-fault #/letter-received
ladings  S: #/notice #/call #/add-paper #/cleared #/ask-postponement #/notify #/letter #/weigh #/reinspection
ladings  B: #/sample #/object-weight #/confirm-weight #/brand-dispute #/object #/verify-brand #/confirm
ladings  S: #/accept-quality  B: #/customs-statement
lading-papers  parties: .  SBTX: # #/file
remedies  traders: .  SBX: #  S: #/choose
auctions  traders: .  SBOX: #  members: #/enter  X: #/end
bidders,bids  traders: .  SX: #
bidders  S: #/order
allotments  traders: .  SBX: #

responses  traders: .  members: new  BX: #
opt-outs,efp-intentions  traders: .  members: new  SX: #  S: #/withdraw
notice-answers  traders: .  SX: #  S: #/confirm #/object  X: #/answer
board-intentions  traders: .  members: new  SX: # #/file
shipments  traders: .  SBX: # #/file  S: #/confirm-form #/send-back #/load #/render  X: #/uphold-form #/defer #/end
shipments  B: #/file-form #/arrive #/inspect #/waive #/confirm #/object
shipments  SB: #/ready #/claim-fine #/ask-deferral #/ask-termination
shipment-batches  users: .  SBLX: #  L: #/weigh  Bsx: #/confirm  SB: #/reinspect  B: #/dispute-weight
shipment-batches  X: #/assign  SX: #/strike  S: #/amend
shipment-claims  traders: .  SBX: # #/file  S: #/agree #/contest  B: #/withdraw  X: #/charge #/decide #/reject

admin  staff: . <app_label> logout password_change/done jsi18n r/<path:content_type_id>/#
admin  users: password_change  nobody: login <url> autocomplete
admin/portal/party,admin/portal/client,admin/portal/account  staff: . add # {_EDIT}
admin/portal/calendarday,admin/portal/completeyear  staff: . add # {_EDIT}
admin/portal/user  staff: . add # {_EDIT} <id>/password
admin/portal/contract,admin/portal/setting,admin/warehouses/place,admin/delivery/ban  staff: . add #  X: {_EDIT}
admin/warehouses/indicator,admin/warehouses/brand,admin/warehouses/pickuppoint  staff: . add #  X: {_EDIT}
admin/invoicing/entry,admin/warehouses/receipt  staff: . #  X: #/history #/change?  nobody: add #/delete
admin/delivery/delivery,admin/delivery/matchrun  staff: . #  X: #/history #/change?  nobody: add #/delete
"""  # fmt: skip


def rules():
    """The letters of those who get in, by route and method. A second rule for a route is an error."""
    found = {}
    for families, *words in filter(None, map(str.split, RULES.splitlines())):
        for word in words:
            if word.endswith(":"):
                who = GROUPS.get(word[:-1], word[:-1]).replace("S", "SA").replace("s", "sa")
                continue
            for family in families.split(","):
                route = f"{family}/{word}".removesuffix("?").removesuffix("/.")
                assert route not in found, f"two rules for {route}"
                found[route] = {"GET": set(who), "POST": set() if word.endswith("?") else set(who)}
    return found
