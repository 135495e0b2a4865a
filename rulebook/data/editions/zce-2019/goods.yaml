# Receipts and their goods (articles 71 and 102-105).
parameters:
  receipt_expiry_day_included: {value: true, article: "ZCE 20"}
  storage_payment_trading_days: {value: 1, article: "ZCE 104"}
  storage_from_registration: {value: true, article: "ZCE 104"}
  graded_by_stage: {value: true, article: "ZCE 8"}
  reinspection_test: {value: grade, assumed: true}   # the text gives no error margins
  receipt_weight_tolerance: {value: "0.03", assumed: true}
  premium_invoice_period: {value: 7 trading days, assumed: true}

variations:
  # The warehouse procedure is borrowed from DCE, whose articles do not govern here. "" cites none.
  - parameters: {}
    articles:
      DCE 2013 150: ZCE 103
      DCE 2013 151: ZCE 104
      DCE 2013 155: ZCE 104
      Iron Ore 22: ZCE 70
      Iron Ore 31: ""
      Iron Ore 38: ""
      Iron Ore 39: ""
      Iron Ore 46: ""
      Iron Ore 50: ""
      Iron Ore 51: ""
      Iron Ore 57: ""
      Iron Ore 73: ""
      Iron Ore 83: ""
      LPG 17: ZCE 6
      LPG 30: ""
      LPG 32: ""
      LPG 39: ZCE 6
