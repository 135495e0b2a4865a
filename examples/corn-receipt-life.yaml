format: 1
title: 500 t of corn come in, stand as receipts across a month's end, and go out again
start: 2025-04-10 09:00
end: 2025-06-05 16:00

members:
  - {code: "0001", name: 示例甲期货, name_en: Example Alpha Futures, funds: "50000"}
clients:
  - {code: "000100001535", name: 示例北方粮贸, name_en: Example Northern Grain}
warehouses:
  - {code: WH1, name: 示例港口仓储, name_en: Example Port Storage}
agencies:
  - {code: LAB, name: 示例检验中心, name_en: Example Testing Centre}
places:
  - code: W1
    name: 示例港口库
    name_en: Example Port Depot
    operator: WH1
    premiums: {c: "0"}
    limits: {c: {capacity_lots: 200, load_in_cap: "10", load_out_cap: "10"}}
users:
  - {username: alpha, firm: "0001"}
  - {username: depot, firm: WH1}
  - {username: lab, firm: LAB}
standards:
  - {product: c, code: moisture, name: 水分, name_en: Moisture, unit: "%", maximum: "14.5", error_margin: "0.2",
     bands: [{start: "14", end: "14.5", premium: "-20"}]}
  - {product: c, code: density, name: 容重, name_en: Test weight, unit: g/L, minimum: "650", error_margin: "3",
     bands: [{start: "675", end: "650", premium: "-40"}]}

steps:
  - user: alpha
    post: load-ins/
    data: {owner: "000100001535", product: c, place: W1, lots: 50, arrival_day: 2025-04-14}
    as: corn
  - {at: 2025-04-11 10:00, user: depot, post: load-ins/$corn.number/accept/}
  - {user: depot, post: load-ins/$corn.number/inspect/, data: {agency: LAB}, as: job}
  - {at: 2025-04-14 10:00, user: depot, post: load-ins/$corn.number/weigh/, data: {vehicle: Train 1, weighed: "260"}}
  - {at: 2025-04-15 10:00, user: depot, post: load-ins/$corn.number/weigh/, data: {vehicle: Train 2, weighed: "240"}}
  - {user: depot, post: load-ins/$corn.number/finish/}
  - {user: depot, post: load-ins/$corn.number/fees/, data: {kind: load_in, amount: "4000"}}
  - at: 2025-04-17 10:00
    user: lab
    post: inspections/$job.number/report/
    data: {values: {moisture: "13.6", density: "690"}, fee: "500"}
  - {at: 2025-04-18 10:00, user: depot, post: load-ins/$corn.number/apply/, data: {storage_paid_through: 2025-04-20}}
  - {at: 2025-04-18 14:00, user: exchange, post: load-ins/$corn.number/approve/}

  # April is collected at the third close of May.
  - at: 2025-05-09 10:00
    user: alpha
    post: load-outs/
    data: {owner: "000100001535", product: c, place: W1, lots: 50}
    as: out
  - {user: alpha, post: load-outs/$out.number/book/, data: {day: 2025-05-12, quantity: "300", carrier: 示例运输}, as: monday}
  - {user: alpha, post: load-outs/$out.number/book/, data: {day: 2025-05-13, quantity: "200", carrier: 示例运输}, as: tuesday}
  - {user: depot, post: appointments/$monday.number/confirm/}
  - {user: depot, post: appointments/$tuesday.number/confirm/}
  - {user: depot, get: storage-bills/, as: april}
  - {user: depot, post: storage-bills/$april.number/invoice/, data: {serial: "25000000000000000401"}}
  - {user: exchange, post: storage-bills/$april.number/pay/}

  - {at: 2025-05-12 08:30, user: alpha, post: load-outs/$out.number/code/, as: key}
  - at: 2025-05-12 09:00
    user: depot
    post: pickups/
    data: {load_out: $out.number, code: $key.code, carrier: 示例运输, checked: true}
    as: first
  - {user: depot, post: pickups/$first.number/weigh/, data: {vehicle: Convoy 1, means: other, weighed: "150", moisture: "13.5"}}
  - {user: depot, post: pickups/$first.number/weigh/, data: {vehicle: Convoy 2, means: other, weighed: "150", moisture: "13.5"}}
  - {user: depot, post: pickups/$first.number/finish/}
  - {at: 2025-05-13 08:30, user: alpha, post: pickups/$first.number/confirm/}
  - {user: alpha, post: load-outs/$out.number/code/, as: key}
  - at: 2025-05-13 09:00
    user: depot
    post: pickups/
    data: {load_out: $out.number, code: $key.code, carrier: 示例运输, checked: true}
    as: second
  - {user: depot, post: pickups/$second.number/weigh/, data: {vehicle: Convoy 3, means: other, weighed: "200", moisture: "13.6"}}
  - {user: depot, post: pickups/$second.number/finish/}
  - {user: depot, post: load-outs/$out.number/fees/, data: {kind: load_out, amount: "4000"}}
  - {at: 2025-05-13 16:00, user: alpha, post: pickups/$second.number/confirm/}
