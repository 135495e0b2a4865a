# Every parameter and its kind. Exchange staff can set those of the kinds amount, positive, share, count and time,
# but for multiplier and lot_size.

# The contract
contract_months: list
last_trading_day: ordinal         # which trading day of the month; negative counts from its end
unit: word                        # tonne, sheet or cubic_metre
multiplier: positive              # price x multiplier = the value of one lot
lot_size: positive                # units in a lot, where that differs from the multiplier
tick: positive
delivery_unit_lots: count
processes: list
receipt_kinds: list               # storage, factory
rolling_receipt_kinds: list       # where fewer kinds may be declared for rolling delivery
bonded: flag
certificate_required: flag

# The day
night_ends: time
declaration_deadline: time
publication_time: time
certificate_deadline: time
market_close: time
night_starts: time

# Timetables, in trading days
rolling_handover_trading_days: count
submission_trading_days: count
one_off_matching_trading_days: count
last_delivery_trading_days: count
invoice_details_trading_days: count
invoice_trading_days: count
invoice_answer_trading_days: count

# Matching
rolling_steps: list
one_off_steps: list
ban_years: count
barred_positions: word            # close_out or member_performs
price_trading_days: count         # the one-off price's period, where it is not the month so far

# Money
margin_rate: share
commission: amount                # yuan for each unit, from each side
first_payment_share: share
damages_share: share
both_default_fine_share: share
barred_fine_share: share
invoice_kind: word                # special or common
late_invoice_daily_rate: share
late_invoice_days: count
vat_rate: share
import_fees: amount
import_duty_rate: share
consumption_tax: amount
