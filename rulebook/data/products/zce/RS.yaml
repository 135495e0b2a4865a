exchange: ZCE
name_en: Rapeseed
name_zh: 油菜籽
other_names: [菜籽]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [7, 8, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 25"}   # 10 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
