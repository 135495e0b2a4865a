from invoicing.models.invoices import Billing, BuyerDetails, Invoice, Terms
from invoicing.models.ledger import HOLDING, CloseOut, Entry, FundsRequest, Kind, Leg, Pot
