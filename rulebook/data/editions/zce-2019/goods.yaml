# Receipts and their goods (articles 71 and 102-105).
parameters:
  receipt_expiry_day_included: {value: true, article: "ZCE 20"}
  storage_payment_trading_days: {value: 1, article: "ZCE 104"}
