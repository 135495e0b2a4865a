exchange: DCE
name_en: Coking Coal
name_zh: 焦煤
parameters:
  multiplier: {value: "60", source: "contract specification"}
  tick:
    - {value: "1", source: "contract specification"}
    - {from: "1505", value: "0.5", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  delivery_unit_lots: {value: 100, article: "DCE 2013 101"}   # 6,000 t
  commission: {value: "1", article: "DCE 2013 149"}
  barred_positions: {value: close_out, article: "DCE 2013 4"}
