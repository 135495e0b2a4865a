from delivery.models.auctions import Allotment, Auction, Bid, Bidder, Remedy
from delivery.models.board import Batch, BoardIntention, Claim, Shipment
from delivery.models.deferrals import Deferral
from delivery.models.deliveries import BondedPrice, Default, Delivery, MatchRun
from delivery.models.efp import Efp, EfpIntention, Proof
from delivery.models.fot import Evidence, Handover, Load
from delivery.models.ladings import Application, Lading, LadingPaper
from delivery.models.offers import Ban, Declaration, Expiry, Intent, Obligation, ProcessName
from delivery.models.responses import NoticeAnswer, OptOut, Response
