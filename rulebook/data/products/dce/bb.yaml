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
  tonnes_per_unit: {value: "0.025", assumed: true}   # 2,440 × 1,220 × 15 mm at 0.55 t/m³
  commission: {value: "0.01", article: "DCE 2013 149"}
  forecast_deposit: {value: "0.2", assumed: true}
  standard:
    article: "DCE 2013 147"
    value:
      bundle_sheets: {zh: 标准品每捆张数, en: Sheets in a bundle of standard goods, unit: "", min: "80", max: "80", article: "DCE 2013 147", packaging: true, optional: true}
      substitute_bundle_sheets: {zh: 替代品每捆张数, en: Sheets in a bundle of substitutes, unit: "", min: "70", max: "70", article: "DCE 2013 147", packaging: true, optional: true}
  fot_in_rolling: {value: true, article: "Product rules 16"}
