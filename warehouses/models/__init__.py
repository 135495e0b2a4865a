from warehouses.models.bonded import BondedSale, Clearance
from warehouses.models.fees import Fee, PremiumInvoice, StorageBill, StorageCharge
from warehouses.models.goods import OfGoods, Paper
from warehouses.models.holding import Certificate, Hold, Transfer
from warehouses.models.load_ins import LoadIn
from warehouses.models.load_outs import Appointment, LoadOut, Pickup, Sample, Truck
from warehouses.models.places import Designation, Epidemic, PickupPoint, Place, StockLevel
from warehouses.models.quality import Dispute, Inspection
from warehouses.models.receipts import MAX_LOTS, Movement, Receipt, Registration
from warehouses.models.standards import Band, Brand, Indicator
from warehouses.models.terms import AgreedTerms
