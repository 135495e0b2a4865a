exchange: ZCE
name_en: Late Indica Rice
name_zh: 晚籼稻
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 37"}   # 20 t
  vat_rate: {value: "0.09", assumed: true}
