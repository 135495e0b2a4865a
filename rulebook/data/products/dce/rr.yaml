exchange: DCE
name_en: Polished Round-grained Rice
name_zh: 粳米
parameters:
  multiplier: {value: "10", source: "contract specification"}
  tick: {value: "1", source: "contract specification"}
  processes: {value: [rolling, one-off], article: "Product rules 16"}
  vat_rate: {value: "0.09", assumed: true}
