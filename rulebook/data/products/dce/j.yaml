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
  storage_fee: {value: "1", article: "DCE 2013 152"}
  arrival_notice_period: {value: 3 calendar days, article: "DCE 2013 92"}
  inspection_minimum: {value: "3000", article: "DCE 2013 93"}
  moisture_basis: {value: "5", assumed: true}   # DCE 2013 94 leaves the figure to an annex
  storage_reinspection_period: {value: 15 calendar days, article: "DCE 2013 96"}
  standard:
    article: "DCE 2013 94"
    value:
      moisture: {zh: 水分, en: Moisture, unit: "%", article: "DCE 2013 94"}
