# Board delivery (chapter 5), and cotton yarn without registered receipts (article 80).
variations:
  - products: [PM, RS, ZC, AP]
    parameters:
      board_delivery: {value: true, article: "ZCE 4"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: true, article: "ZCE 73"}

  - products: [CY]
    parameters:
      board_delivery: {value: true, article: "ZCE 80"}
      fot_in_rolling: {value: true, article: "ZCE 72"}
      fot_in_one_off: {value: false, article: "ZCE 73"}
