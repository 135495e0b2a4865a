exchange: ZCE
name_en: Flat Glass
name_zh: 玻璃
other_names: [平板玻璃]
parameters:
  multiplier: {value: "20", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  delivery_unit_lots: {value: 1, article: "ZCE 47"}   # 20 t
  receipt_kinds: {value: [factory], article: "ZCE 4"}
  standard:
    article: "ZCE 48"
    value:
      conforms: {zh: "GB 11614-2009 一等品，无色透明", en: "Colourless and clear, grade 1 under GB 11614-2009", article: "ZCE 48", answer: true}
      thickness: {
        zh: "厚度", en: "Thickness", article: "ZCE 48",
        choices: {
          5: {zh: "5 mm", en: "5 mm"},
          6: {zh: "6 mm", en: "6 mm"},
          9: {zh: "其他", en: "Other", fails: true},
        },
      }
      size: {
        zh: "规格", en: "Size", article: "ZCE 48",
        choices: {
          1: {zh: "3.66 m × 2.44 m", en: "3.66 m × 2.44 m"},
          2: {zh: "3.66 m × 2.134 m", en: "3.66 m × 2.134 m"},
          9: {zh: "其他", en: "Other", fails: true},
        },
      }
