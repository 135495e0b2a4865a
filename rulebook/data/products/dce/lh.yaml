exchange: DCE
name_en: Live Hog
name_zh: 生猪
parameters:
  multiplier: {value: "16", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Live Hog 18"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  last_trading_day: {value: -4, source: "published contract dates"}
  price_trading_days: {value: 10, assumed: true}
  vat_rate: {value: "0.09", assumed: true}
  efp_goods: {value: [other], article: "Live Hog 18"}
  invoice_kind: {value: common, article: "Live Hog 19"}
  fot_in_rolling: {value: true, article: "Live Hog 18"}
  fot_payment_trading_days: {value: 6, article: "Live Hog 19"}
