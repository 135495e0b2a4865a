exchange: ZCE
name_en: Common Wheat
name_zh: 普麦
other_names: [普通小麦]
parameters:
  multiplier: {value: "50", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 7"}   # 50 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
