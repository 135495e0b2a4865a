format: 1
title: A buyer responds to an offer of old-crop sugar, and the seller's invoice comes twelve days late
exchange: ZCE
start: 2019-09-04 08:30
end: 2019-09-30 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "10000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "1000000"}
clients:
  - {code: "000100001550", name: 示例南疆糖业, name_en: Example Cane Mills}
  - {code: "000200000012", name: 示例糖果厂, name_en: Example Sweet Works}
warehouses:
  - {code: WH1, name: 示例中原仓储, name_en: Example Plains Storage}
places:
  - {code: Z1, name: 示例食糖库, name_en: Example Sugar Store, operator: WH1, premiums: {SR: "0"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: beta, firm: "0002"}
receipts:
  - {owner: "000100001550", product: SR, place: Z1, lots: 20, produced_on: 2019-01-15}

positions:
  - day: 2019-09-03
    table: |
      code,contract,side,lots,opened
      000100001550,SR909,short,20,2019-06-03
      000200000012,SR909,long,20,2019-06-05
# Made up, to average 5,500.5.
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2019-08-22,SR1909,5480,100,5480000
      2019-08-23,SR1909,5492,100,5492000
      2019-08-26,SR1909,5510,100,5510000
      2019-08-27,SR1909,5505,100,5505000
      2019-08-28,SR1909,5498,100,5498000
      2019-08-29,SR1909,5501,100,5501000
      2019-08-30,SR1909,5520,100,5520000
      2019-09-02,SR1909,5495,100,5495000
      2019-09-03,SR1909,5499,100,5499000
      2019-09-04,SR1909,5505,100,5505000

steps:
  - at: 2019-09-04 09:30
    user: alpha
    post: declarations/
    data: {account: "000100001550", contract: SR1909, place: Z1, lots: 20}
  - {at: 2019-09-04 14:00, user: beta, get: intentions/, as: offer}
  - {user: beta, post: responses/, data: {declaration: $offer.number, account: "000200000012", lots: 20}}

  - {at: 2019-09-05 10:00, user: beta, get: deliveries/, as: sugar}
  - {user: beta, get: notice-answers/, as: notice}
  - {user: beta, post: notice-answers/$notice.number/confirm/}
  - user: beta
    post: billings/$sugar.number/details/
    data: {name: 示例糖果厂, tax_number: 91000000000000001N, address: 示例路1号}

  # The invoice was due on 09-18.
  - at: 2019-09-30 10:00
    user: alpha
    post: billings/$sugar.number/invoices/
    data: {serial: "19000001", amount: $sugar.payment}
    as: invoice
  - {user: beta, post: invoices/$invoice.number/confirm/}
