exchange: ZCE
name_en: Peanut Kernel
name_zh: 花生
other_names: [花生仁, Peanut]
# Listed after the text of 2019. Its own rules are not among our texts.
not_named_in: [ZCE 4, ZCE 72, ZCE 73]
parameters:
  multiplier: {value: "5", source: "contract specification"}
  tick: {value: "2", source: "contract specification"}
  contract_months: {value: [1, 3, 4, 5, 10, 11, 12], source: "published contract dates"}
  vat_rate: {value: "0.09", assumed: true}
  invoice_kind: {value: farm, assumed: true}
  storage_fee: {value: "1", assumed: true}
