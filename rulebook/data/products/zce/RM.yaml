exchange: ZCE
name_en: Rapeseed Meal
name_zh: 菜籽粕
other_names: [菜粕]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 8, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 31"}   # 10 t
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: common, article: "ZCE 94"}
