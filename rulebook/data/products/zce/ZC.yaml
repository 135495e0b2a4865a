exchange: ZCE
name_en: Thermal Coal
name_zh: 动力煤
parameters:
  multiplier: {value: "100", source: "contract specification"}
  tick: {value: "0.2", source: "contract specification"}
  delivery_unit_lots: {value: 200, article: "ZCE 49"}   # 20,000 t
  receipt_kinds: {value: [factory], article: "ZCE 4"}
  last_trading_day: {value: 5, source: "published contract dates"}
