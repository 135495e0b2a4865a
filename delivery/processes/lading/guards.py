"""Why a step cannot be taken now, whatever is typed. The service refuses with it, and the page offers no form."""

from delivery.models import Lading
from delivery.processes.lading import duties, figures
from portal.core.hours import Moment
from rulebook.calendar import BEIJING
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def notice(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.in_dispute or (row.sampled_on and not row.failed):
        raise Refusal(
            Text("Once samples are taken, other goods can be notified only after these have failed.")
        )
    last_day, deadline = figures.last_day(row, rules), figures.notice_deadline(row, rules)
    only_other_goods = not row.arrival_day or row.failed or row.weighed_on
    if moment.today > last_day or (only_other_goods and moment.now >= deadline):
        text = Text(
            "Goods that arrive by the last day, {day}, had to be notified by {time}. Only a postponement gives "
            "more time.",
            day=last_day,
            time=deadline,
        )
        raise Refusal(text, article=rules.article("old Delivery 13"))


def before_unloading(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.sampled_on or row.weighed_on:
        raise Refusal(Text("The unloading has begun."))


def call(row: Lading, rules: ContractRules, moment: Moment) -> None:
    before_unloading(row, rules, moment)
    if figures.earliest_unloading(rules, moment.now).date() > (last_day := figures.last_day(row, rules)):
        text = Text(
            "The buyer must have {hours} hours' notice, which no longer fits before the last day, {day}.",
            hours=rules.value("lading_call_hours"),
            day=last_day,
        )
        raise Refusal(text, article=rules.article("old Delivery 16"))


def _unloading(row: Lading, moment: Moment) -> None:
    if row.unloading_at and moment.now < row.unloading_at:
        raise Refusal(
            Text("The unloading or inspection begins at {time}.", time=row.unloading_at.astimezone(BEIJING))
        )


def sampling(row: Lading, rules: ContractRules, moment: Moment) -> None:
    _unloading(row, moment)
    if row.deliverable is not None:
        raise Refusal(Text("These goods already have their quality report."))


def weighing(row: Lading, rules: ContractRules, moment: Moment) -> None:
    _unloading(row, moment)
    if row.weight_check:
        raise Refusal(Text("The buyer has confirmed the weight, so it cannot change."))


def weight_answer(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.wet_tonnes is None or row.weight_check:
        raise Refusal(Text("No weight awaits an answer."))
    moment.require_before(figures.weight_deadline(row, rules), rules.article("old Delivery 16"))


def clearance(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.bonded:
        raise Refusal(Text("Bonded goods are handed over without a customs clearance."))
    if row.customs_declaration:
        raise Refusal(Text("The clearance is already recorded, as {number}.", number=row.customs_declaration))


def _brand_answer(row: Lading, rules: ContractRules) -> None:
    if not rules.has_rule("lading_documents"):
        raise Refusal(Text("The rules of this contract have no check of the brand."))
    if row.brand_check:
        raise Refusal(Text("The brand has already been verified or disputed."))


def brand_verification(row: Lading, rules: ContractRules, moment: Moment) -> None:
    _brand_answer(row, rules)
    if figures.missing_papers(row, rules):
        raise Refusal(Text("The seller has yet to show all the brand documents."), article="Iron Ore 77")


def brand_dispute(row: Lading, rules: ContractRules, moment: Moment) -> None:
    _brand_answer(row, rules)
    moment.require_before(figures.after_sampling(row, rules, "lading_brand_period"), "Iron Ore 79")


def quality_answer(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.deliverable is None or row.quality_check:
        raise Refusal(Text("No quality report awaits an answer."))
    moment.require_before(figures.quality_deadline(row, rules), rules.article("old Delivery 20"))


def signing(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.in_dispute:
        raise Refusal(Text("The goods are in dispute. Nobody signs until that is decided or withdrawn."))
    if row.failed:
        raise Refusal(Text("{failure} No Bill of Lading can be issued for these goods.", failure=row.failure))
    for task in duties.open_checks(row, rules):
        raise Refusal(
            Text("This comes first: {task}", task=task.title), article=rules.article("old Delivery 16")
        )


def _filing(row: Lading, rules: ContractRules, moment: Moment, article: str) -> None:
    moment.require_before(figures.final_deadline(row, rules), rules.article("old Delivery 22"))
    if not rules.calendar.is_trading_day(moment.today):
        raise Refusal(Text("{day} is not a trading day.", day=moment.today))
    if moment.now >= (deadline := rules.moment(moment.today, "lading_notification_deadline")):
        text = Text(
            "Too late for today. File the notification before {time} on the next trading day.",
            time=deadline.time(),
        )
        raise Refusal(text, article=rules.article(article))


def notification(row: Lading, rules: ContractRules, moment: Moment) -> None:
    _filing(row, rules, moment, "old Delivery 16")


def letter(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if row.in_dispute:
        raise Refusal(Text("A dispute must be decided or withdrawn first."))
    if row.notified_on and not row.by_letter:
        raise Refusal(Text("The notification has been filed, and rests on the Bill of Lading."))
    _filing(row, rules, moment, "old Delivery 17")


def notification_answer(row: Lading, rules: ContractRules, moment: Moment) -> None:
    assert row.notified_on
    moment.require_before(
        rules.moment(row.notified_on, "lading_confirmation_deadline"), rules.article("old Delivery 16")
    )


def original_letter(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if not row.by_letter or row.state == Lading.State.NOTIFIED:
        raise Refusal(Text("The buyer has confirmed no letter, so no original is due."))
    if row.letter_received:
        raise Refusal(Text("The exchange has the original of the letter."))


def postponement(row: Lading, rules: ContractRules, moment: Moment) -> None:
    moment.require_before(rules.moment(figures.last_day(row, rules)), rules.article("old Delivery 22"))


def postponement_answer(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if not row.postponement:
        raise Refusal(Text("No request for a postponement awaits an answer."))


def customs_statement(row: Lading, rules: ContractRules, moment: Moment) -> None:
    if not row.bonded:
        raise Refusal(Text("These goods are duty-paid, and need no statement for customs."))
    if row.customs_statement_on:
        raise Refusal(Text("The statement for customs was issued on {day}.", day=row.customs_statement_on))
