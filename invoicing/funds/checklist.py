"""What an exchange needs of this app before its first close."""

from invoicing.models import FundsRequest
from portal.desk.checklist import Item
from rulebook.text import Text

ITEMS = [
    Item(
        "deposits",
        90,
        Text("Load the members' deposits"),
        Text("Your colleague then approves them. A buyer with too little money defaults."),
        "upload-new",
        lambda exchange: FundsRequest.objects.filter(exchange=exchange, state="approved").exists(),
        "kind=deposits",
    ),
]
