exchange: DCE
name_en: RBD Palm Olein
name_zh: 棕榈油
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick:
    - {value: "2", source: "contract specification"}
    - {from: "2604", value: "1", assumed: true}   # one source only
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  commission: {value: "1", article: "DCE 2013 149"}
  vat_rate: {value: "0.09", assumed: true}
  storage_fee: {value: "0.90", article: "DCE 2013 152"}
