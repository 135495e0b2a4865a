exchange: ZCE
name_en: Dried Jujube
name_zh: 红枣
other_names: [干制红枣]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 12], source: "published contract dates"}
  delivery_unit_lots: {value: 1, article: "ZCE 66"}   # 5 t
  receipt_kinds: {value: [storage], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: farm, article: "ZCE 94"}
