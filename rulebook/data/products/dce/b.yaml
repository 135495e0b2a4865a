exchange: DCE
name_en: No.2 Soybean
name_zh: 黄大豆2号
other_names: [豆二, 黄大豆二号]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  commission: {value: "4", article: "DCE 2013 149"}
  rolling_receipt_kinds: {value: [factory], article: "Delivery 11"}
  vat_rate: {value: "0.09", assumed: true}
