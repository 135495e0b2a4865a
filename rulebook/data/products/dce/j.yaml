exchange: DCE
name_en: Coke
name_zh: 焦炭
other_names: [冶金焦炭]
parameters:
  multiplier: {value: "100", source: "contract specification"}
  tick:
    - {value: "1", source: "contract specification"}
    - {from: "1505", value: "0.5", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  delivery_unit_lots: {value: 10, article: "DCE 2013 91"}   # 1,000 t
  commission: {value: "1", article: "DCE 2013 149"}
  barred_positions: {value: close_out, article: "DCE 2013 4"}
