# The files here give every parameter and its kind. Exchange staff can set those of the kinds amount, positive, share, percentage, count,
# multiple, switch, time and period, but for multiplier and lot_size.

# The contract
contract_months: list
last_trading_day: ordinal         # which trading day of the month; negative counts from its end
short_codes: flag                 # a code may give its year in one digit
unit: word                        # tonne, sheet or cubic_metre
multiplier: positive              # price x multiplier = the value of one lot
lot_size: positive                # units in a lot, where that differs from the multiplier
tick: positive
delivery_unit_lots: count
processes: list
receipt_kinds: list               # storage, factory, transit
one_off_receipt_kinds: list       # where fewer kinds count at the last match
rolling_receipt_kinds: list       # where fewer kinds may be declared for rolling delivery
bonded: flag
certificate_required: flag

# The day
night_ends: time
declaration_deadline: time
publication_time: time
response_deadline: time
certificate_deadline: time
payment_deadline: time            # on the handover day, where it is not the close
notice_deadline: time             # to confirm a Delivery Notice, on the trading day after the match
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
match_on_last_trading_day: flag
invoice_counts_from_handover: flag
invoice_waits_for_details: flag   # late details put it off, and none at all free the retention
match_on_last_delivery_day: flag  # receipts come in until that close, and buyers file no intents

# Matching
rolling_steps: list
one_off_steps: list
daily_selective: flag             # the name under which rolling delivery runs
rolling_review: flag              # declarations are reviewed and published
rolling_intents: word             # the places that an intent names: published, designated, no_place, or responses in place of intents
last_day_selection: flag          # buyers select among sellers' goods on the last trading day
unanswered_intentions_match: flag
offsets_within_member: flag
offset_opt_out: flag
invoices_required: flag           # a client that cannot give or take them may not deliver
overseas_auction: flag            # of duty-paid receipts that fall to an overseas buyer
ban_years: count
odd_lots_leave_early: flag        # they must be closed before the delivery month, as an individual's must
barred_positions: word            # close_out or member_performs
price_trading_days: count         # the one-off price's period, where it is not the month so far
mean_price_trading_days: count    # every delivery price is the mean of so many settlement prices

# Money
premiums_at_registration: flag    # a place's premium is not in the payment for receipts
quality_premium_in_payment: flag
margin_rate: share
commission: amount                # yuan for each unit, from each side
first_payment_share: share
damages_share: share
both_default_fine_share: share
barred_fine_share: share
invoice_kind: word                # special, common or farm
late_invoice_daily_rate: share
late_invoice_days: count
refused_invoice_days: count       # past them, the VAT rate of the payment replaces the late fee
vat_rate: share
import_fees: amount
import_duty_rate: share
consumption_tax: amount
bonded_invoice_grace_trading_days: count
bonded_withholding_share: share
customs_clearance_period: period
price_limit: share                # of the previous settlement price
delivery_month_price_limit: share

# Exchange of futures for physicals
efp_goods: list                   # receipts, other
efp_deadline: time
efp_last_trading_days: count      # before the last trading day
efp_last_day_of_month_before: ordinal  # in place of efp_last_trading_days
efp_receipts_deadline: time       # where it is not efp_deadline
efp_review_trading_days: count    # for other goods, where they are not decided on the day
efp_may_open: flag
efp_at_any_price: flag            # the day's price limits do not bind it
efp_advance_share: share          # where the exchange approves before the close, and receipts pass the next day
efp_intentions: flag
efp_commission: amount            # where it is not the delivery commission
efp_proof_period: period

# Load-in. Rates are yuan for each unit of the goods.
forecast_deposit: amount
forecast_period: period           # within which the goods must arrive
arrival_notice_period: period
answer_period: period             # for a step that no text gives a deadline
origins: table                    # each origin, with the documents that it needs
documents: list                   # needed whatever the origin
brand_required: flag
inspection_exemption: flag        # the warehouse may go by the owner's certificate of analysis
inspection_fee_cap: amount
inspection_minimum: amount        # a smaller quantity is charged as this one
sampling_fee_cap: amount
standard: table
moisture_basis: percentage        # weight is counted at this moisture; 0 is dry
sacks_per_tonne: count
sack_kilograms: amount
load_in_tolerance: amount

# While held
storage_fee: amount
summer_storage_fee: amount
summer_months: list
storage_payment_trading_days: count
receipt_expiry_months: list
receipt_expiry_day_included: flag
expiry_warning_period: period
receipt_margin_share: share       # how much of a receipt's value counts as margin

# Load-out
storage_pickup_period: period
pickup_notice_period: period
factory_pickup_period: period
factory_liability_period: period
late_pickup_fee: amount
overdue_pickup_fee: amount        # the rate after the liability period
factory_speed_share: share
factory_completion_share: share
factory_refund_share: positive
pickup_code_tries: count

# Samples and disputes
sampling_notice_period: period    # only where samples are taken if the owner orders them
factory_takes_samples: flag
samplings_a_day: count
sample_keeping_period: period
stack_reinspection_period: period    # from deregistration, for goods still in a storage warehouse
storage_reinspection_period: period  # from the sealing of a sample
factory_reinspection_period: period  # from the sealing of a sample
reinspection_test: word           # margin, grade or standard
inspection_period: period
inspection_advance: amount
brand_objection_period: period
brand_ruling_period: period
brand_dispute_fee: amount
remedy_period: period
objections_end_at_close: flag
reinspection_in_whole_units: flag
retest_conditions: list           # indicators that a re-test must meet to be valid

# Free on truck
fot_in_rolling: switch
fot_in_one_off: switch
fot_qualification: flag           # a seller needs its own, except at a site qualified as a factory warehouse
fot_loading_period: period        # from the handover day
fot_weight_tolerance: share
fot_weighing_margin: share        # a re-weighing within it leaves the site's weight standing
fot_payment_trading_days: count   # from the handover day
fot_damages_share: share

# Eggs. The trading days count from the handover day.
report_validity_period: period
receipt_life_trading_days: count
deferred_receipt_kinds: list      # whose seller is paid only after the time to object
daily_weight_loss: share
objection_trading_days: count
retest_trading_days: count
replacement_trading_days: count
epidemic_rules: flag
epidemic_replacement: flag        # the seller replaces the goods, where otherwise the delivery ends

# Procurement and auction after a default
default_reserve_share: share      # where a buyer's lots in default are counted by it, and without the premium
default_choice_deadline: time     # only where the other side may choose to go on
auction_trading_days: count       # from the last delivery day
auction_opens: time
auction_floor_share: share
procurement_ceiling_share: multiple
unfilled_damages_share: share
auction_fee: amount               # yuan for each tonne put up
tonnes_per_unit: positive         # what a sheet or a cubic metre weighs
auction_invoice_trading_days: count

# Bill of lading. The first three count trading days of the month before delivery.
lading_first_day: count
lading_last_day: count
lading_last_notice_day: ordinal
lading_unit_lots: count
lading_answer_deadline: time
lading_steps: list
lading_margin_rate: share         # the trading margin at the match
lading_notice_days: count         # calendar days before the arrival
lading_top_up_days: count         # calendar days after the notification date
lading_security_share: share
lading_call_hours: count
lading_weight_tolerance: share
lading_documents: table           # each way in which the goods come, with the documents that it needs
lading_brand_period: period       # from the sampling
lading_report_period: period      # from the sampling
lading_notification_deadline: time
lading_confirmation_deadline: time
lading_letter_period: period
