# The Detailed Delivery Rules of December 2013. Only what differs from dce-amended stands here.
based_on: dce-amended
articles:
  Delivery 9: DCE 2013 33
  Delivery 10: DCE 2013 4
  Delivery 11: DCE 2013 34
  Delivery 12: DCE 2013 35
  Delivery 15: DCE 2013 53
  Delivery 16: DCE 2013 54
  Delivery 22: DCE 2013 51
  Delivery 23: DCE 2013 52
  Delivery 24: DCE 2013 54
  Delivery 41: DCE 2013 156
  Clearing 60: DCE 2013 49
  Clearing 65: DCE 2013 50
  Clearing 66: DCE 2013 51
  Trading V: DCE 2013 8
  old Delivery 11: DCE 2013 19
  old Delivery 10: DCE 2013 18
  old Delivery 13: DCE 2013 21
  old Delivery 16: DCE 2013 24
  old Delivery 17: DCE 2013 25
  old Delivery 20: DCE 2013 28
  old Delivery 22: DCE 2013 29
parameters:
  processes: {value: [one-off], article: "DCE 2013 49"}
  bonded: {value: false, source: "the text has no bonded delivery"}
  fot_in_rolling: {value: false, source: "the text has no FOT delivery"}
  price_trading_days: null
  rolling_receipt_kinds: null

  declaration_deadline: {value: "15:00", article: "DCE 2013 34"}
  rolling_review: {value: false, article: "DCE 2013 34"}
  ban_years: null
  rolling_intents: {value: no_place, article: "DCE 2013 34"}
  rolling_steps: {value: [earliest_with_intent], article: "DCE 2013 35"}
  first_payment_share: {value: "0.80", article: "DCE 2013 54"}
  invoice_details_trading_days: {value: 1, assumed: true}

  match_on_last_delivery_day: {value: true, article: "DCE 2013 52"}
  submission_trading_days: null
  one_off_matching_trading_days: null
  last_delivery_trading_days: {value: 3, source: "published contract dates"}
  one_off_steps: {value: [longest_held], article: "DCE 2013 52"}

  efp_goods: {value: [receipts, other], article: "DCE 2013 7"}
  efp_last_trading_days: null
  efp_last_day_of_month_before: {value: -4, article: "DCE 2013 8"}
  efp_receipts_deadline: {value: "11:30", article: "DCE 2013 10"}
  efp_deadline: {value: "14:00", assumed: true}
  efp_review_trading_days: {value: 3, article: "DCE 2013 11"}
  efp_at_any_price: {value: true, article: "DCE 2013 14"}
  efp_may_open: {value: false, article: "DCE 2013 6"}

  damages_share: {value: "0.05", article: "DCE 2013 159"}
  both_default_fine_share: {value: "0.05", article: "DCE 2013 162"}
  default_reserve_share: {value: "0.20", article: "DCE 2013 157"}
  default_choice_deadline: {value: "11:00", article: "DCE 2013 158"}
  auction_trading_days: {value: 7, article: "DCE 2013 168"}
  auction_opens: {value: "09:00", assumed: true}
  auction_floor_share: {value: "0.75", article: "DCE 2013 172"}
  procurement_ceiling_share: {value: "1.25", article: "DCE 2013 172"}
  unfilled_damages_share: {value: "0.15", article: "DCE 2013 177"}
  auction_fee: {value: "5", article: "DCE 2013 179"}
  auction_invoice_trading_days: {value: 5, article: "DCE 2013 178"}

variations:
  - products: [a, b, m, y, c]
    articles:
      Delivery 15: DCE 2013 39
      Delivery 16: DCE 2013 40
      Delivery 22: DCE 2013 46
      Delivery 23: DCE 2013 47
      Delivery 24: DCE 2013 48
      Clearing 60: DCE 2013 44
      Clearing 65: DCE 2013 45
      Clearing 66: DCE 2013 40
      DCE 2013 52: DCE 2013 47
      DCE 2013 53: DCE 2013 39
      DCE 2013 54: DCE 2013 42
    parameters:
      processes: {value: [rolling, one-off], article: "DCE 2013 31"}
      one_off_steps: {value: [longest_held], article: "Delivery 23"}

  - products: [a, b, m, y, c]
    process: rolling
    articles: {Clearing 60: DCE 2013 37}
    parameters: {}

  - products: [jd]
    parameters:
      efp_last_day_of_month_before: null
      efp_last_trading_days: {value: 4, article: "DCE 2013 8"}
      efp_goods: {value: [other], article: "DCE 2013 7"}
      damages_share: {value: "0.20", article: "DCE 2013 160"}
      default_choice_deadline: null
      deferred_receipt_kinds: {value: [storage, factory], article: "DCE 2013 54"}
      epidemic_replacement: {value: true, article: "DCE 2013 138"}

  # They were listed later, and their own rules allow no EFP by receipts.
  - products: [lh]
    parameters:
      efp_goods: {value: [other], article: "Live Hog 18"}

  - products: [i]
    articles: {Iron Ore 20: DCE 2013 113, Iron Ore 33: DCE 2013 116}
    parameters:
      processes: {value: [lading, one-off], article: "DCE 2013 109"}

  - products: [i]
    process: lading
    articles: {Delivery 16: DCE 2013 27, Clearing 60: DCE 2013 20, Clearing 66: DCE 2013 27}
    parameters:
      lading_first_day: {value: 10, article: "DCE 2013 19"}
      lading_last_day: {value: 14, article: "DCE 2013 19"}
      lading_unit_lots: {value: 400, article: "DCE 2013 18"}   # 40,000 t
      lading_answer_deadline: {value: "14:00", article: "DCE 2013 19"}
      lading_steps: {value: [greatest_quantity], article: "DCE 2013 19"}
      lading_margin_rate: {value: "0.10", assumed: true}
      lading_notice_days: {value: 3, article: "DCE 2013 21"}
      lading_last_notice_day: {value: -4, article: "DCE 2013 23"}
      lading_top_up_days: {value: 3, article: "DCE 2013 22"}
      lading_security_share: {value: "0.20", article: "DCE 2013 22"}
      lading_call_hours: {value: 10, article: "DCE 2013 24"}
      lading_weight_tolerance: {value: "0.03", article: "DCE 2013 24"}
      lading_report_period: {value: 7 working days, article: "DCE 2013 28"}
      lading_notification_deadline: {value: "14:00", article: "DCE 2013 24"}
      lading_confirmation_deadline: {value: "14:30", article: "DCE 2013 24"}
      lading_letter_period: {value: 3 working days, article: "DCE 2013 25"}
      first_payment_share: {value: "0.80", article: "DCE 2013 27"}
      invoice_trading_days: {value: 7, assumed: true}
      damages_share: {value: "0.20", article: "DCE 2013 30"}
      both_default_fine_share: {value: "0.05", article: "DCE 2013 30"}
      default_reserve_share: null
      default_choice_deadline: null
