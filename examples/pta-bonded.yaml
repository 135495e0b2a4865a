format: 1
title: On PTA's last trading day, the bonded receipts go to the overseas buyer and the duty-paid ones to the other
exchange: ZCE
start: 2019-09-16 08:30
end: 2019-09-19 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "10000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "400000"}
clients:
  - {code: "000100001551", name: 示例化纤原料, name_en: Example Fibre Feedstock}
  - {code: "000200000013", name: 示例海外聚酯, name_en: Example Overseas Polyester, kind: overseas}
  - {code: "000200000014", name: 示例江南纺织, name_en: Example Delta Textiles}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: B2, name: 示例保税化工库, name_en: Example Bonded Chemical Store, operator: WH1, bonded: true,
     customs_office: 示例港海关, premiums: {TA: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
settings:
  - {product: TA, name: import_fees, value: "30"}
  - {product: TA, name: import_duty_rate, value: "0.065"}
receipts:
  - {owner: "000100001551", product: TA, place: B2, lots: 10, bonded: true}
  - {owner: "000100001551", product: TA, place: B2, lots: 10}

positions:
  - day: 2019-09-16
    table: |
      code,contract,side,lots,opened
      000100001551,TA909,short,20,2019-06-03
      000200000013,TA909,long,10,2019-08-05
      000200000014,TA909,long,10,2019-06-05
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2019-09-02,TA1909,5120,100,2560000
      2019-09-03,TA1909,5110,100,2555000
      2019-09-04,TA1909,5090,100,2545000
      2019-09-05,TA1909,5080,100,2540000
      2019-09-06,TA1909,5100,100,2550000
      2019-09-09,TA1909,5104,100,2552000
      2019-09-10,TA1909,5096,100,2548000
      2019-09-11,TA1909,5098,100,2549000
      2019-09-12,TA1909,5102,100,2551000
      2019-09-16,TA1909,5100,100,2550000

# The seller need do nothing: the close takes its receipts.
steps:
  - {at: 2019-09-17 10:00, user: beta, get: "deliveries/?buyer=000200000013", as: bonded}
  - {user: beta, get: "deliveries/?buyer=000200000014", as: duty_paid}
  - user: beta
    post: billings/$bonded.number-B/details/
    data: {name: Example Overseas Polyester, tax_number: EX-000013, address: 1 Example Quay}
  - user: beta
    post: billings/$duty_paid.number/details/
    data: {name: 示例江南纺织, tax_number: 91000000000000001N, address: 示例路1号}

  - at: 2019-09-18 10:00
    user: alpha
    post: billings/$bonded.number/invoices/
    data: {serial: "19000011", amount: $bonded.payment}
    as: sellers
  - {user: exchange, post: invoices/$sellers.number/confirm/}
  - at: 2019-09-19 10:00
    user: exchange
    post: billings/$bonded.number-B/invoices/
    data: {serial: "19000012", amount: $bonded.payment}
    as: exchanges
  - {user: beta, post: invoices/$exchanges.number/confirm/}
  - user: alpha
    post: billings/$duty_paid.number/invoices/
    data: {serial: "19000013", amount: $duty_paid.payment}
    as: direct
  - {user: beta, post: invoices/$direct.number/confirm/}
