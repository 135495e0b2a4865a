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
  commission:
    - {value: "0.01", article: "DCE 2013 149"}
    - {from: "1912", value: "1", assumed: true}
