# The Detailed Rules for Futures Delivery of May 2019. The folder of the same name holds more of its chapters.
exchange: ZCE
exchange_en: Zhengzhou Commodity Exchange
exchange_zh: 郑州商品交易所
latest: true
# The text leaves receipts, load-out, bonded goods and all fees to rules that we do not have.
borrows: dce-amended
articles:
  Delivery 9: ZCE 72
  Delivery 10: ZCE 6
  Delivery 11: ZCE 72
  Delivery 12: ZCE 72
  Delivery 15: ZCE 95
  Delivery 16: ZCE 78
  Delivery 22: ZCE 73
  Delivery 23: ZCE 73
  Delivery 24: ZCE 78
  Delivery 41: ZCE 107
  Clearing 64: ZCE 95
  Clearing 65: ZCE 75
  Clearing 66: ZCE 78
  DCE 2013 4: ZCE 6
  Trading V: ZCE 99
parameters:
  last_trading_day: {value: 10, source: "published contract dates"}
  short_codes: {value: true, source: "contract specification"}
  unit: {value: tonne, source: "contract specification"}
  processes: {value: [rolling, one-off], article: "ZCE 72"}
  receipt_kinds: {value: [storage, factory], article: "ZCE 4"}
  one_off_receipt_kinds: {value: [storage, factory], article: "ZCE 6"}
  market_close: {value: "15:00", source: "trading hours"}

  offsets_within_member: {value: true, article: "ZCE 73"}
  offset_opt_out: {value: true, article: "ZCE 73"}
  rolling_review: {value: false, article: "ZCE 72"}
  rolling_intents: {value: responses, article: "ZCE 72"}
  ban_years: null
  declaration_deadline: {value: "14:30", article: "ZCE 72"}
  response_deadline: {value: "14:30", article: "ZCE 73"}
  publication_time: {value: "13:30", article: "ZCE 73"}
  last_day_selection: {value: true, article: "ZCE 73"}
  match_on_last_trading_day: {value: true, article: "ZCE 73"}
  submission_trading_days: null
  one_off_matching_trading_days: null
  rolling_steps: {value: [responses, intents], article: "ZCE 72"}
  one_off_steps: {value: [responses, intents, board_first], article: "ZCE 73"}
  barred_positions: {value: close_out, article: "ZCE 6"}
  barred_fine_share: {value: "0.10", article: "ZCE 6"}
  odd_lots_leave_early: {value: true, article: "ZCE 6"}
  invoices_required: {value: true, article: "ZCE 6"}
  certificate_deadline: {value: "09:00", assumed: true}

  mean_price_trading_days: {value: 10, article: "ZCE 81"}
  premiums_at_registration: {value: true, article: "ZCE 71"}
  notice_deadline: {value: "17:00", article: "ZCE 77"}
  payment_deadline: {value: "09:00", article: "ZCE 78"}
  rolling_handover_trading_days: {value: 2, article: "ZCE 78"}
  last_delivery_trading_days: {value: 2, article: "ZCE 78"}
  first_payment_share: {value: "0.80", article: "ZCE 78"}
  damages_share: {value: "0.20", article: "ZCE 108"}
  default_reserve_share: {value: "0.20", article: "ZCE 109"}
  both_default_fine_share: {value: "0.05", article: "ZCE 110"}

  invoice_kind: {value: special, article: "ZCE 94"}
  invoice_details_trading_days: {value: 1, article: "ZCE 95"}
  invoice_trading_days: {value: 7, article: "ZCE 95"}
  invoice_counts_from_handover: {value: true, article: "ZCE 95"}
  invoice_waits_for_details: {value: true, article: "ZCE 95"}
  invoice_answer_trading_days: {value: 1, article: "ZCE 95"}   # two days, with the day of receipt
  late_invoice_daily_rate: {value: "0.0005", article: "ZCE 95"}
  bonded_invoice_grace_trading_days: {value: 7, article: "ZCE 78"}
  refused_invoice_days: {value: 10, article: "ZCE 95"}

  efp_goods: {value: [receipts, other], article: "ZCE 97"}
  efp_deadline: {value: "14:30", article: "ZCE 99"}
  efp_last_trading_days: {value: 1, article: "ZCE 99"}
  efp_may_open: {value: false, article: "ZCE 98"}
  efp_advance_share: {value: "0.20", article: "ZCE 99"}
  efp_intentions: {value: true, article: "ZCE 99"}
  efp_proof_period: null

variations:
  - products: [TA, OI, RM, RI, LR]
    articles: {Delivery 9: ZCE 74, Delivery 11: ZCE 74, Delivery 12: ZCE 74, Delivery 22: ZCE 74, Delivery 23: ZCE 74}
    parameters:
      processes: {value: [rolling, one-off], article: "ZCE 74"}
      rolling_review: {value: false, article: "ZCE 74"}
      rolling_intents: {value: responses, article: "ZCE 74"}
      declaration_deadline: {value: "14:30", article: "ZCE 74"}
      response_deadline: {value: "14:30", article: "ZCE 74"}
      match_on_last_trading_day: {value: true, article: "ZCE 74"}
      offsets_within_member: {value: true, article: "ZCE 74"}
      offset_opt_out: {value: false, article: "ZCE 74"}
      last_day_selection: {value: false, article: "ZCE 74"}
      rolling_steps: {value: [pooled_responses, intents], article: "ZCE 74"}
      one_off_steps: {value: [bonded_to_overseas, longest_held], article: "ZCE 74"}
      efp_last_trading_days: null

  - products: [AP, CJ]
    parameters:
      rolling_steps: {value: [responses, intents, earliest_board_first], article: "ZCE 72"}
      unanswered_intentions_match: {value: true, article: "ZCE 72"}

  # Article 78 names the auction and the 20%, and gives no procedure. It borrows that of DCE 2013.
  - products: [TA]
    parameters:
      overseas_auction: {value: true, article: "ZCE 78"}
      unfilled_damages_share: {value: "0.20", article: "ZCE 78"}
      auction_trading_days: {value: 7, assumed: true}
      auction_opens: {value: "09:00", assumed: true}
      auction_floor_share: {value: "0.75", assumed: true}
      auction_fee: {value: "5", assumed: true}
      auction_invoice_trading_days: {value: 7, assumed: true}
