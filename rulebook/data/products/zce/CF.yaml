exchange: ZCE
name_en: Cotton
name_zh: 棉花
other_names: [一号棉]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "5", source: "contract specification"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  delivery_unit_lots: {value: 8, article: "ZCE 14"}
  receipt_kinds: {value: [storage, transit], article: "ZCE 4"}
  vat_rate: {value: "0.09", assumed: true}
  crop_year_starts: {value: 9, assumed: true}
  crop_life_months: {value: 19, article: "ZCE 16"}   # to March of year N+2
  daily_discount: {value: "4", article: "ZCE 16"}
  daily_discount_from_month: {value: 12, article: "ZCE 16"}   # August of year N+1
  quality_premium_in_payment: {value: true, article: "ZCE 15"}
