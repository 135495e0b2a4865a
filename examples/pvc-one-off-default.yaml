format: 1
title: A PVC buyer is short of money in one-off delivery, and the seller's invoice comes late
start: 2022-01-17 08:30
end: 2022-02-08 09:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "1000"}
  - {code: "0002", name: 示例乙期货, name_en: Example Beta Futures, funds: "1000"}
clients:
  - {code: "000100002001", name: 示例氯碱化工, name_en: Example Chlor-Alkali}
  - {code: "000200002002", name: 示例管材制造, name_en: Example Pipe Works}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
places:
  - {code: V1, name: 示例化工库, name_en: Example Chemicals Depot, operator: WH1, premiums: {v: "0"}}
users:
  - {username: alpha, firm: "0001", email: desk@alpha.example}
  - {username: beta, firm: "0002", email: desk@beta.example}
receipts:
  - {owner: "000100002001", product: v, place: V1, lots: 100}
positions:
  - day: 2022-01-17
    table: |
      code,contract,side,lots,opened
      000100002001,v2201,short,100,2021-11-15
      000200002002,v2201,long,100,2021-12-01
# Made-up quotes whose average is the price that the exchange published.
quotes:
  - table: |
      date,contract,settle,volume,turnover
      2022-01-04,v2201,8400,100,4200000
      2022-01-05,v2201,8420,100,4210000
      2022-01-06,v2201,8440,100,4220000
      2022-01-07,v2201,8450,100,4225000
      2022-01-10,v2201,8460,100,4230000
      2022-01-11,v2201,8470,100,4235000
      2022-01-12,v2201,8480,100,4240000
      2022-01-13,v2201,8490,100,4245000
      2022-01-14,v2201,8500,100,4250000
      2022-01-17,v2201,8515,100,4257500

steps:
  - {at: 2022-01-18 10:00, user: alpha, post: contracts/v2201/submit-receipts/}

  - {at: 2022-01-20 09:00, user: beta, get: deliveries/, as: delivery}
  - user: beta
    post: billings/$delivery.number/details/
    data: {name: 示例管材制造, tax_number: "91000000000000003W", address: 示例市示例路3号}
  - at: 2022-01-20 11:00
    user: exchange
    post: funds-requests/
    data: {member: "0002", kind: deposit, amount: "2707840", bank_reference: EX-0120}
    as: deposit
  - {user: exchange2, post: funds-requests/$deposit.number/approve/}

  - {at: 2022-02-07 10:00, user: alpha, get: billings/$delivery.number/, as: billing}
  - user: alpha
    post: billings/$delivery.number/invoices/
    data: {serial: "22000001", amount: $billing.amount}
    as: invoice
  - {at: 2022-02-07 14:00, user: beta, post: invoices/$invoice.number/confirm/}
