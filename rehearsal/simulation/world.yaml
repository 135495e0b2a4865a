# The simulation's reference data, in the format of a scenario. Every firm and figure is made up.
format: 1
title: Simulation
# Two trading days before May's last, so that even a short run has rolling and one-off delivery.
start: 2025-05-15 08:05

members:   # two that can pay for anything, one that cannot, and one that deposits what Cash due says
  - {code: "0001", name: 示例甲期货, funds: {DCE: "900000000", ZCE: "300000000"}}
  - {code: "0002", name: 示例乙期货, funds: {DCE: "900000000", ZCE: "300000000"}}
  - {code: "0003", name: 示例丙期货, funds: {DCE: "300000", ZCE: "200000"}}
  - {code: "0004", name: 示例丁期货, funds: {DCE: "100000", ZCE: "100000"}}
clients:
  - {code: "000100000011", name: 示例客户11}
  - {code: "000100000012", name: 示例客户12}
  - {code: "000100000013", name: 示例客户13}
  - {code: "000200000021", name: 示例客户21}
  - {code: "000200000022", name: 示例客户22}
  - {code: "000200000023", name: 示例客户23, kind: overseas}
  - {code: "000300000031", name: 示例客户31}
  - {code: "000300000032", name: 示例客户32}
  - {code: "000300000033", name: 示例客户33, kind: individual}
  - {code: "000400000041", name: 示例客户41}
  - {code: "000400000042", name: 示例客户42, kind: qualified_foreign}
  - {code: "000400000043", name: 示例客户43, no_invoices: true}
  - {code: "000200000011", name: 示例客户11}   # one client at two members
warehouses:
  - {code: WH1, name: 示例港口仓储}
  - {code: WH2, name: 示例工业集团}
sites:
  - {code: FS1, name: 示例车板场所}
  - {code: PT1, name: 示例港务}
agencies:
  - {code: LAB, name: 示例检验中心}
  - {code: LAB2, name: 示例复检中心}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: gamma, firm: "0003", role: member_admin}
  - {username: delta, firm: "0004"}
  - {username: depot, firm: WH1}
  - {username: works, firm: WH2}
  - {username: site, firm: FS1}
  - {username: port, firm: PT1}
  - {username: lab, firm: LAB}
  - {username: lab2, firm: LAB2}
places:
  - {code: W1, name: 示例港口库, operator: WH1, premiums: {c: "0", m: "0", v: "0", jd: "0"},
     limits: {c: {capacity_lots: 300, load_in_cap: "10", load_out_cap: "10", service_cap: "5"}}}
  - {code: W2, name: 示例内陆库, operator: WH2, premiums: {c: "-20", v: "15"}}
  - {code: B1, name: 示例保税堆场, operator: WH1, bonded: true, customs_office: 示例港海关, premiums: {i: "0"}}
  - {code: G1, name: 示例集团库, operator: WH2, kind: group}
  - {code: G1A, name: 示例集团东分库, operator: WH2, group: G1, premiums: {m: "30"}}
  - {code: F1, name: 示例厂库, operator: WH2, kind: factory, premiums: {pg: "0", m: "-10", jd: "0"},
     limits: {pg: {daily_speed: "100"}, m: {daily_speed: "100"}, jd: {daily_speed: "50"}}}
  - {code: F2, name: 示例钢铁厂库, operator: WH2, kind: factory, premiums: {i: "0"}, limits: {i: {daily_speed: "10000"}},
     points: [{product: i, name: 示例北港}, {product: i, name: 示例南港, dynamic: true, premium: "-5"}]}
  - {code: H1, name: 示例车板交割场所, kind: site, operator: FS1, agency: LAB, premiums: {lh: "0", jd: "-50"},
     limits: {lh: {daily_speed: "160"}, jd: {daily_speed: "50"}}}
  - {code: P1, name: 示例矿石码头, kind: port, operator: PT1, bonded: true, customs_office: 示例港海关, premiums: {i: "0"}}
  - {code: Z1, name: 示例郑商所仓库, operator: WH1, premiums: {SR: "0", TA: "0", PM: "10"}}
  - {code: Z2, name: 示例保税库, operator: WH2, bonded: true, customs_office: 示例港海关, premiums: {SR: "-30", TA: "0"}}
  - {code: Z3, name: 示例交割计价点, kind: site, operator: FS1, premiums: {PM: "0", ZC: "0"}}
brands:
  - {code: EXF, product: i, name: 示例粉 Example Fines, manufacturer: 示例矿业 Example Mining, premium: "15"}
  - {code: EXT, product: TA, name: 示例牌, manufacturer: 示例石化, premium: "0"}
standards:
  - {product: c, code: moisture, name: 水分, name_en: Moisture, unit: "%", maximum: "14.5", error_margin: "0.2",
     bands: [{start: "14", end: "14.5", premium: "-20"}]}
  - {product: c, code: impurity, name: 杂质, name_en: Impurity, unit: "%", maximum: "2", error_margin: "0.1",
     bands: [{start: "1", end: "2", step: "0.1", deduction_percent: "0.1"}]}
  - {product: m, code: protein, name: 粗蛋白质, name_en: Crude protein, unit: "%", minimum: "43", error_margin: "0.4"}
  - {product: i, code: iron, name: 铁, name_en: Iron, unit: "%", minimum: "56", error_margin: "0.3",
     bands: [{start: "61", end: "65", step: "0.1", premium: "1.5"}, {start: "61", end: "56", step: "0.1", premium: "-1.5"}]}
  - {product: pg, code: propane, name: 丙烷含量, name_en: Propane, unit: "%", minimum: "5", maximum: "60",
     bands: [{start: "20", end: "0", premium: "-150"}]}
  - {product: lh, code: mean_weight, name: 平均体重, name_en: Mean weight, unit: kg, minimum: "90", maximum: "140",
     error_margin: "1", bands: [{start: "120", end: "140", premium: "-200"}]}
  - {product: jd, code: residue, name: 药物残留, name_en: Drug residue, unit: mg/kg, maximum: "0.1", hygiene: true}
settings:
  - {product: pg, name: storage_fee, value: "1"}
  - {product: i, name: import_fees, value: "1"}
  - {product: i, name: import_duty_rate, value: "0"}
  - {product: TA, name: import_fees, value: "30"}
  - {product: TA, name: import_duty_rate, value: "0.065"}
  - {exchange: ZCE, name: storage_fee, value: "0.5"}
  - {product: jd, name: storage_fee, value: "5"}
  - {product: m, name: late_pickup_fee, value: "2"}
