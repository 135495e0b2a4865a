format: 1
title: Two lots of live hogs are loaded at an FOT site, and paid for by their weight
start: 2025-05-08 08:30
end: 2025-05-27 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "50000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "400000"}
clients:
  - {code: "000100001550", name: 示例生态养殖, name_en: Example Green Farms}
  - {code: "000200000011", name: 示例肉类食品, name_en: Example Meat Packers}
sites:
  - {code: FS1, name: 示例猪场, name_en: Example Hog Yards}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - {code: H1, name: 示例车板交割场所, name_en: Example Loading Site, kind: site, operator: FS1, agency: LAB,
     premiums: {lh: "0"}, limits: {lh: {daily_speed: "160"}}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: site, firm: FS1}
  - {username: lab, firm: LAB}
standards:
  - {product: lh, code: mean_weight, name: 平均体重, name_en: Mean weight, unit: kg, minimum: "90", maximum: "140",
     error_margin: "1", bands: [{start: "120", end: "140", premium: "-200"}]}

positions:
  - day: 2025-05-07
    table: |
      code,contract,side,lots,opened
      000100001550,lh2505,short,2,2025-03-04
      000200000011,lh2505,long,2,2025-03-03
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2025-05-07,lh2505,13950,10,2232000
      2025-05-08,lh2505,14000,10,2240000

steps:
  - at: 2025-05-08 09:30
    user: alpha
    post: declarations/
    data: {account: "000100001550", contract: lh2505, place: H1, lots: 2}
    as: offer
  - {at: 2025-05-08 10:00, user: site, post: declarations/$offer.number/site-confirm/}
  - {user: exchange, post: declarations/$offer.number/approve/}
  - {at: 2025-05-09 10:00, user: beta, get: deliveries/, as: hogs}
  - user: beta
    post: billings/$hogs.number/details/
    data: {name: 示例肉类食品, tax_number: "91000000000000001N", address: 示例市示例路1号}

  - {at: 2025-05-13 06:00, user: site, get: handovers/, as: handover}
  - {user: site, post: handovers/$handover.number/arrive/, data: {vehicle: 示C·30001}, as: first}
  - {user: site, post: handovers/$handover.number/arrive/, data: {vehicle: 示C·30002}, as: second}
  - {at: 2025-05-13 08:00, user: site, post: loads/$first.number/weigh/, data: {tare: "14.2", gross: "30.1"}}
  - {user: site, post: loads/$second.number/weigh/, data: {tare: "14", gross: "29.6"}}
  - {user: lab, post: inspections/$handover.report/report/, data: {values: {mean_weight: "115"}}}
  - {at: 2025-05-13 10:00, user: site, post: handovers/$handover.number/draw-up/}
  - {user: alpha, post: handovers/$handover.number/sign/}
  - {user: beta, post: handovers/$handover.number/sign/}

  - at: 2025-05-26 10:00
    user: alpha
    get: billings/$hogs.number/
    as: billing
  - user: alpha
    post: billings/$hogs.number/invoices/
    data: {serial: "25000000000000000801", amount: $billing.amount}
    as: invoice
  - {at: 2025-05-27 10:00, user: beta, post: invoices/$invoice.number/confirm/}
