exchange: DCE
name_en: PVC
name_zh: 聚氯乙烯
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick:
    - {value: "5", source: "contract specification"}
    - {from: "2111", value: "1", assumed: true}   # changed between July 2020 and 2022
  processes: {value: [one-off], article: "Product rules 16"}
  commission: {value: "2", article: "DCE 2013 149"}
  storage_fee: {value: "1", article: "DCE 2013 152"}
  inspection_exemption: {value: true, article: "DCE 2013 85"}
  standard:
    article: "DCE 2013 87"
    value:
      resin_type: {zh: 型号（SG）, en: Type (SG), unit: "", min: "5", max: "5", article: "DCE 2013 84"}
      grade: {zh: 等级（0 优等品，1 一等品）, en: "Grade (0 high, 1 first)", unit: "", min: "0", max: "1", article: "DCE 2013 84"}
      sack_weight: {zh: 每袋净重, en: Net weight of a sack, unit: "kg", min: "24.8", max: "25.2", article: "DCE 2013 87", packaging: true}
      sack_count: {zh: 每吨袋数, en: Sacks in a tonne, unit: "", min: "40", max: "40", article: "DCE 2013 87", packaging: true, optional: true}
