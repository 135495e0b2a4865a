# The old column of the amendments. Only what differs from dce-amended stands here.
based_on: dce-amended
articles:
  Delivery 9: old Delivery 25
  Delivery 10: old Delivery 26
  Delivery 11: old Delivery 27
  Delivery 12: old Delivery 28
  Delivery 15: old Delivery 31
  Delivery 16: old Delivery 32
  Delivery 22: old Delivery 51
  Delivery 23: old Delivery 52
  Delivery 24: old Delivery 53
  Delivery 41: old Delivery 69
parameters:
  declaration_deadline: {value: "15:00", article: "old Delivery 27"}
  rolling_review: {value: false, article: "old Delivery 27"}
  ban_years: null
  rolling_intents: {value: no_place, article: "old Delivery 27"}
  rolling_steps: {value: [earliest_with_intent], article: "old Delivery 28"}
  first_payment_share: {value: "0.80", article: "old Delivery 34"}
  invoice_details_trading_days: {value: 1, article: "old Clearing 66"}

variations:
  - products: [l, v, pp]
    articles:
      Delivery 15: old Delivery 54
      Delivery 16: old Delivery 53
      old Delivery 34: old Delivery 53
      Clearing 66: old Clearing 65
      old Clearing 66: old Delivery 54
    parameters: {}

  - products: [i]
    articles: {Delivery 11: Iron Ore 18, Delivery 12: Iron Ore 19, Product rules 16: Iron Ore 17}
    parameters:
      <<: &reviewed
        declaration_deadline: {value: "11:30", article: "Delivery 11"}
        rolling_review: {value: true, article: "Delivery 11"}
        ban_years: {value: 1, article: "Delivery 11"}
        rolling_intents: {value: published, article: "Delivery 11"}
        rolling_steps: {value: [intents, earliest_of_all], article: "Delivery 12"}
      rolling_steps: {value: [intents_by_status, earliest_lots], article: "Iron Ore 19"}
      processes: {value: [lading, rolling, one-off], article: "Iron Ore 17"}

  - products: [pg]
    articles: {Delivery 11: LPG 18, Delivery 12: LPG 19}
    parameters: *reviewed

  - products: [fb]
    parameters:
      rolling_intents: {value: designated, article: "Fiberboard 17"}
      rolling_steps: {value: [intents_by_time], article: "Fiberboard 17"}

  - products: [jd, bb, lh, lg]
    articles:
      Delivery 9: old Delivery 38
      Delivery 10: old Delivery 39
      Delivery 11: old Delivery 40
      Delivery 12: old Delivery 41
      Delivery 16: old Delivery 45
      Clearing 66: old Clearing 70
      old Clearing 66: old Delivery 44
    parameters:
      <<: *reviewed
      daily_selective: {value: true, article: "old Delivery 38"}

  # Old Delivery 44-45 leave the payment and the invoice to each product's own rules.
  - products: [lh]
    articles: {Delivery 15: Live Hog 19, old Delivery 34: Live Hog 19, Product rules 16: Live Hog 18}
    parameters: {}

  - products: [bb, lg]
    articles: {Delivery 15: Product rules 17, old Delivery 34: Product rules 17}
    parameters: {}

  # Our copy of the egg rules has neither, so the rules of 2013 stand in.
  - products: [jd]
    articles: {Delivery 15: DCE 2013 53, old Delivery 34: DCE 2013 54}
    parameters: {}

  - products: [i]
    process: lading
    articles: {Delivery 16: old Delivery 19, Clearing 66: old Clearing 69}
    parameters:
      lading_first_day: {value: 10, article: "old Delivery 11"}
      lading_last_day: {value: 14, article: "old Delivery 11"}
      lading_unit_lots: {value: 100, article: "Iron Ore 17"}   # 10,000 t
      lading_answer_deadline: {value: "14:00", article: "old Delivery 11"}
      lading_steps: {value: [greatest_quantity], article: "old Delivery 11"}
      lading_margin_rate: {value: "0.10", assumed: true}
      lading_notice_days: {value: 3, article: "old Delivery 13"}
      lading_last_notice_day: {value: -3, article: "old Delivery 15"}
      lading_top_up_days: {value: 3, article: "old Delivery 14"}
      lading_security_share: {value: "0.20", article: "old Delivery 14"}
      lading_call_hours: {value: 10, article: "old Delivery 16"}
      lading_weight_tolerance: {value: "0.03", article: "old Delivery 16"}
      lading_report_period: {value: 7 working days, article: "old Delivery 20"}
      lading_notification_deadline: {value: "14:00", article: "old Delivery 16"}
      lading_confirmation_deadline: {value: "14:30", article: "old Delivery 16"}
      lading_letter_period: {value: 3 working days, article: "old Delivery 17"}
      lading_brand_period: {value: 7 working days, article: "Iron Ore 79"}
      lading_documents:
        article: "Iron Ore 77"
        value:
          vessel: [analysis]
          in_port: [analysis, title, delivery_order, stack]
          processed: [analysis, title, delivery_order, stack]
      first_payment_share: {value: "0.80", article: "old Delivery 19"}
      invoice_trading_days: {value: 7, article: "old Clearing 69"}
