exchange: DCE
name_en: Corn Starch
name_zh: 玉米淀粉
other_names: [淀粉]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months: {value: [1, 3, 5, 7, 9, 11], source: "published contract dates"}
