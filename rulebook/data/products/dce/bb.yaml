exchange: DCE
name_en: Blockboard
name_zh: 胶合板
other_names: [细木工板]
parameters:
  multiplier: {value: "500", source: "contract specification"}
  tick: {value: "0.05", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  unit: {value: sheet, article: "DCE 2013 147"}
  delivery_unit_lots: {value: 1, article: "DCE 2013 147"}   # 500 sheets
  commission: {value: "0.01", article: "DCE 2013 149"}
