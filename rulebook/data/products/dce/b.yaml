exchange: DCE
name_en: No.2 Soybean
name_zh: 黄大豆2号
other_names: [豆二, 黄大豆二号]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months:
    - {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
    - {from: "1801", value: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], assumed: true}   # the first even month is not known
  commission: {value: "4", article: "DCE 2013 149"}
  rolling_receipt_kinds: {value: [factory], article: "Delivery 11"}
  vat_rate: {value: "0.09", assumed: true}
  storage_fee: {value: "0.40", article: "DCE 2013 152"}
  summer_storage_fee: {value: "0.10", article: "DCE 2013 152"}
  inspection_fee_cap: {value: "3", article: "DCE 2013 149"}
  sacks_per_tonne: {value: 11, article: "DCE 2013 68"}
  sack_kilograms: {value: "0.9", article: "DCE 2013 68"}
  standard:
    article: "DCE 2013 67"
    value:
      sack_length: {zh: 麻袋长度, en: Sack length, unit: "cm", min: "102", max: "112", article: "DCE 2013 67", packaging: true, optional: true}
      sack_width: {zh: 麻袋宽度, en: Sack width, unit: "cm", min: "71", max: "77", article: "DCE 2013 67", packaging: true, optional: true}
      hand_stitches: {zh: 手工缝口针数, en: Hand stitches, unit: "", min: "16", article: "DCE 2013 68", packaging: true, optional: true}
