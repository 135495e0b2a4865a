exchange: DCE
name_en: No.1 Soybean
name_zh: 黄大豆1号
other_names: [豆一, 黄大豆一号]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  commission: {value: "4", article: "DCE 2013 149"}
  vat_rate: {value: "0.09", assumed: true}
  storage_fee: {value: "0.40", article: "DCE 2013 152"}
  summer_storage_fee: {value: "0.10", article: "DCE 2013 152"}
  inspection_fee_cap: {value: "2", article: "DCE 2013 149"}
  sacks_per_tonne: {value: 11, article: "DCE 2013 60"}
  sack_kilograms: {value: "0.9", article: "DCE 2013 60"}
  standard:
    article: "DCE 2013 59"
    value:
      sack_length: {zh: 麻袋长度, en: Sack length, unit: "cm", min: "102", max: "112", article: "DCE 2013 59", packaging: true, optional: true}
      sack_width: {zh: 麻袋宽度, en: Sack width, unit: "cm", min: "71", max: "77", article: "DCE 2013 59", packaging: true, optional: true}
      hand_stitches: {zh: 手工缝口针数, en: Hand stitches, unit: "", min: "16", article: "DCE 2013 61", packaging: true, optional: true}
