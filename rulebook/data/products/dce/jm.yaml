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
  storage_fee: {value: "1", article: "DCE 2013 152"}
  arrival_notice_period: {value: 3 calendar days, article: "DCE 2013 102"}
  moisture_basis: {value: "8", assumed: true}   # DCE 2013 104 leaves the figure to an annex
  storage_reinspection_period: {value: 15 calendar days, article: "DCE 2013 106"}
  reinspection_test: {value: margin, article: "DCE 2013 107"}
  standard:
    article: "DCE 2013 104"
    value:
      moisture: {zh: 水分, en: Moisture, unit: "%", article: "DCE 2013 104"}
