exchange: DCE
name_en: LLDPE
name_zh: 线型低密度聚乙烯
other_names: [聚乙烯, 塑料]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick:
    - {value: "5", source: "contract specification"}
    - {from: "2111", value: "1", assumed: true}   # changed between July 2020 and 2022
  processes: {value: [one-off], article: "Product rules 16"}
  commission: {value: "2", article: "DCE 2013 149"}
  bonded: {value: true, article: "Product rules 16"}
  storage_fee: {value: "1", article: "DCE 2013 152"}
  inspection_exemption: {value: true, article: "DCE 2013 81"}
  standard:
    article: "DCE 2013 83"
    value:
      sack_weight: {zh: 每袋净重, en: Net weight of a sack, unit: "kg", min: "24.8", max: "25.2", article: "DCE 2013 83", packaging: true}
      sack_count: {zh: 每吨袋数, en: Sacks in a tonne, unit: "", min: "40", max: "40", article: "DCE 2013 83", packaging: true, optional: true}
  # Its own bonded rules are not among our texts, so it follows iron ore's.
  bonded_invoice_grace_trading_days: {value: 7, assumed: true}
  bonded_withholding_share: {value: "0.05", assumed: true}
  customs_clearance_period: {value: 10 working days, assumed: true}
