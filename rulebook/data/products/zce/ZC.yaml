exchange: ZCE
name_en: Thermal Coal
name_zh: 动力煤
parameters:
  multiplier: {value: "100", source: "contract specification"}
  tick: {value: "0.2", source: "contract specification"}
  delivery_unit_lots: {value: 200, article: "ZCE 49"}   # 20,000 t
  receipt_kinds: {value: [factory], article: "ZCE 4"}
  last_trading_day: {value: 5, source: "published contract dates"}
  standard:
    article: "ZCE 50"
    value:
      calorific: {zh: "收到基低位发热量", en: "Net calorific value, as received", unit: "kcal/kg", article: "ZCE 50", min: "4800"}
      sulphur: {zh: "干燥基全硫", en: "Total sulphur, dry basis", unit: "%", article: "ZCE 50", max: "1"}
      volatile: {zh: "干燥无灰基挥发分", en: "Volatile matter, dry and ash-free", unit: "%", article: "ZCE 50", min: "30", max: "42"}
      ash: {zh: "干燥基灰分", en: "Ash, dry basis", unit: "%", article: "ZCE 50", max: "30"}
      moisture: {zh: "全水分", en: "Total moisture", unit: "%", article: "ZCE 50"}
