exchange: DCE
name_en: Iron Ore
name_zh: 铁矿石
parameters:
  multiplier: {value: "100", article: "Iron Ore 9"}
  tick:
    - {value: "1", source: "contract specification"}
    - {from: "1505", value: "0.5", article: "Iron Ore 11"}
  processes: {value: [rolling, one-off], article: "Iron Ore 17"}
  last_trading_day: {value: 10, article: "Iron Ore 14"}
  delivery_unit_lots: {value: 100, article: "Iron Ore 20"}   # 10,000 t
  commission: {value: "0.5", article: "DCE 2013 149"}
  bonded: {value: true, article: "Iron Ore 17"}
  barred_positions: {value: close_out, article: "DCE 2013 4"}
