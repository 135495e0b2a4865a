exchange: DCE
name_en: Soybean Oil
name_zh: 豆油
other_names: [大豆原油]
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick:
    - {value: "2", source: "contract specification"}
    - {from: "2604", value: "1", assumed: true}   # one source only
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  contract_months: {value: [1, 3, 5, 7, 8, 9, 11, 12], source: "published contract dates"}
  commission: {value: "1", article: "DCE 2013 149"}
  vat_rate: {value: "0.09", assumed: true}
  storage_fee: {value: "0.90", article: "DCE 2013 152"}
