exchange: DCE
name_en: Fiberboard
name_zh: 纤维板
parameters:
  multiplier:
    - {value: "500", source: "contract specification"}
    - {from: "1912", value: "10", source: "contract specification"}
  tick:
    - {value: "0.05", source: "contract specification"}
    - {from: "1912", value: "0.5", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  unit:
    - {value: sheet, article: "DCE 2013 143"}
    - {from: "1912", value: cubic_metre, source: "contract specification"}
  delivery_unit_lots:
    - {value: 1, article: "DCE 2013 143"}   # 500 sheets
    - {from: "1912", value: 1, assumed: true}
  tonnes_per_unit:
    - {value: "0.032", assumed: true}   # 2,440 × 1,220 × 15 mm at 0.72 t/m³
    - {from: "1912", value: "0.72", assumed: true}
  commission:
    - {value: "0.01", article: "DCE 2013 149"}
    - {from: "1912", value: "1", assumed: true}
  standard:
    - article: "DCE 2013 143"
      value:
        bundle_sheets: {zh: 标准品每捆张数, en: Sheets in a bundle of standard goods, unit: "", min: "80", max: "80", article: "DCE 2013 143", packaging: true, optional: true}
        substitute_bundle_sheets: {zh: 替代品每捆张数, en: Sheets in a bundle of substitutes, unit: "", min: "70", max: "70", article: "DCE 2013 143", packaging: true, optional: true}
    - {from: "1912", value: {}, source: "contract specification"}
  factory_reinspection_period: {value: 9 working days, article: "Fiberboard 37"}   # ten, "exclusive of the tenth"
  factory_completion_share: {value: "0.05", article: "Fiberboard 43"}
  factory_takes_samples: {value: true, article: "Fiberboard 37"}
