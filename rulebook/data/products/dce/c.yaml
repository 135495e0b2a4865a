exchange: DCE
name_en: Corn
name_zh: 玉米
other_names: [黄玉米]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
  commission: {value: "1", article: "DCE 2013 149"}
  vat_rate: {value: "0.09", assumed: true}
