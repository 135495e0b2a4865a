# Receipts and their goods (articles 71 and 102-105).
parameters:
  receipt_expiry_day_included: {value: true, article: "ZCE 20"}
  storage_payment_trading_days: {value: 1, article: "ZCE 104"}
  storage_from_registration: {value: true, article: "ZCE 104"}
  graded_by_stage: {value: true, article: "ZCE 8"}
  reinspection_test: {value: grade, assumed: true}   # the text gives no error margins
  receipt_weight_tolerance: {value: "0.03", assumed: true}
  premium_invoice_period: {value: 7 trading days, assumed: true}
