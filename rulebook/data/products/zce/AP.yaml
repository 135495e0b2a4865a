exchange: ZCE
name_en: Apple
name_zh: 苹果
other_names: [鲜苹果]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 4, 5, 7, 10, 11, 12], source: "published contract dates"}
  delivery_unit_lots: {value: 2, article: "ZCE 62"}   # 20 t
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: farm, article: "ZCE 94"}
