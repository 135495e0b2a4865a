# Board delivery
board_delivery: flag              # goods at a site are delivered by these rules, not those of FOT
