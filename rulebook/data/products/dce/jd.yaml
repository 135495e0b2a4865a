exchange: DCE
name_en: Egg
name_zh: 鸡蛋
other_names: [鲜鸡蛋]
parameters:
  multiplier: {value: "10", source: "contract specification"}   # quoted per 500 kg
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  lot_size: {value: "5", source: "contract specification"}
  last_trading_day:
    - {value: 10, source: "published contract dates"}
    - {from: "1703", value: -4, source: "published contract dates"}
  price_trading_days:
    - {from: "1703", value: 10, assumed: true}
  delivery_unit_lots: {value: 1, article: "DCE 2013 125"}   # 5 t
  commission: {value: "1", article: "DCE 2013 149"}
  invoice_kind: {value: common, article: "DCE 2013 53"}
  vat_rate: {value: "0.09", assumed: true}
