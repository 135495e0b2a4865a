"""The actions of bill-of-lading delivery."""

from delivery.processes.lading.forms import handover, port
from delivery.processes.lading.forms.base import price_facts
from delivery.processes.lading.forms.handover import outlook

__all__ = ["LADING_ACTIONS", "outlook", "price_facts"]

LADING_ACTIONS = (
    handover.Notify,
    handover.Confirm,
    handover.Sign,
    port.Sample,
    port.Weigh,
    port.ConfirmWeight,
    port.VerifyBrand,
    port.AcceptQuality,
    port.RecordClearance,
    port.Call,
    port.GiveNotice,
    port.AddPaper,
    port.ObjectToWeight,
    port.DisputeBrand,
    port.AskReinspection,
    handover.ObjectToNotification,
    handover.NotifyByLetter,
    handover.AskPostponement,
    handover.AskCustomsStatement,
    handover.Postpone,
    handover.RefusePostponement,
    handover.FindFault,
    handover.ReceiveLetter,
)
