exchange: DCE
name_en: Soybean Meal
name_zh: 豆粕
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months: {value: [1, 3, 5, 7, 8, 9, 11, 12], source: "published contract dates"}
  commission: {value: "1", article: "DCE 2013 149"}
  vat_rate: {value: "0.09", assumed: true}
  storage_fee: {value: "0.50", article: "DCE 2013 152"}
  documents: {value: [manufacturer_report, gm_certificate], article: "DCE 2013 70"}
  standard:
    article: "DCE 2013 71"
    value:
      sack_width: {zh: 编织袋有效宽度, en: Sack width, unit: "mm", min: "625", max: "725", article: "DCE 2013 71", packaging: true}
      sack_length: {zh: 编织袋有效长度, en: Sack length, unit: "mm", min: "1075", max: "1225", article: "DCE 2013 71", packaging: true}
