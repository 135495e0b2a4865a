format: 1
title: A ship of thermal coal is delivered on board, short and high in sulphur, and is paid for by the agency's figures
exchange: ZCE
start: 2025-07-01 08:30
end: 2025-07-18 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "200000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "17000000"}
clients:
  - {code: "000100001560", name: 示例煤业, name_en: Example Coal Mining}
  - {code: "000200000016", name: 示例电力燃料, name_en: Example Power Fuels}
sites:
  - {code: PT1, name: 示例港务, name_en: Example Port Company}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - {code: Q1, name: 示例煤港, name_en: Example Coal Port, kind: site, operator: PT1, premiums: {ZC: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
  - {username: lab, firm: LAB}

positions:
  - day: 2025-06-30
    table: |
      code,contract,side,lots,opened
      000100001560,ZC2507,short,200,2025-05-06
      000200000016,ZC2507,long,200,2025-05-07
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2025-06-18,ZC2507,791,10,791000
      2025-06-19,ZC2507,793,10,793000
      2025-06-20,ZC2507,795,10,795000
      2025-06-23,ZC2507,797,10,797000
      2025-06-24,ZC2507,799,10,799000
      2025-06-25,ZC2507,801,10,801000
      2025-06-26,ZC2507,803,10,803000
      2025-06-27,ZC2507,805,10,805000
      2025-06-30,ZC2507,807,10,807000
      2025-07-01,ZC2507,809,10,809000

steps:
  - at: 2025-07-01 10:00
    user: alpha
    post: board-intentions/
    data:
      account: "000100001560"
      contract: ZC2507
      place: Q1
      lots: 200
      values: '{"calorific": "5500", "sulphur": "0.6", "volatile": "35", "ash": "18", "moisture": "16"}'
      port_company: 示例港务第二公司
      gross_calorific: "6650"
      dry_volatile: "28.7"
      ash_fusibility: "1350"
      coal_class: 长焰煤
      origin: 示例矿区
    scan: Inspection report of the coal on offer
    as: intention
  - at: 2025-07-01 11:00
    user: beta
    post: responses/
    data: {declaration: $intention.declaration, account: "000200000016", lots: 200}

  - {at: 2025-07-02 10:00, user: beta, get: shipments/, as: coal}
  - user: beta
    post: billings/$coal.delivery/details/
    data: {name: 示例电力燃料, tax_number: "91000000000000001N", address: 示例市示例路1号}
  - at: 2025-07-04 11:00
    user: beta
    post: shipments/$coal.number/file-form/
    data: {conveyance: ship, start_day: 2025-07-08, agency: LAB, clearing: exchange}
  - {at: 2025-07-04 14:00, user: alpha, post: shipments/$coal.number/confirm-form/}

  - {at: 2025-07-08 09:00, user: beta, post: shipments/$coal.number/arrive/, data: {carrier: 示例海运1号}}
  - {user: alpha, post: shipments/$coal.number/ready/, data: {reference: PT1-0708}}
  - {at: 2025-07-09 09:00, user: alpha, post: shipments/$coal.number/load/, data: {carrier: 示例海运1号}, as: cargo}
  - {at: 2025-07-09 18:00, user: lab, post: shipment-batches/$cargo.number/weigh/, data: {tonnes: "19400"}}
  - at: 2025-07-10 10:00
    user: lab
    post: inspections/$cargo.report/report/
    data: {values: {calorific: "5400", sulphur: "0.76", volatile: "35", ash: "19", moisture: "21.32"}}
  - {at: 2025-07-10 11:00, user: alpha, post: shipment-batches/$cargo.number/confirm/}
  - {user: beta, post: shipment-batches/$cargo.number/confirm/}
  - {at: 2025-07-11 10:00, user: alpha, post: shipments/$coal.number/render/, as: clearing}
  - {user: beta, post: shipments/$coal.number/confirm/}

  - at: 2025-07-17 10:00
    user: alpha
    post: billings/$coal.delivery/invoices/
    data: {serial: "25000000000000000901", amount: $clearing.payment}
    as: invoice
  - {at: 2025-07-18 10:00, user: beta, post: invoices/$invoice.number/confirm/}
