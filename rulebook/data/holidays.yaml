# The State Council's holidays, by year. A year that stands here outranks the chinesecalendar library.
# `holidays` holds the first and last day of each break, and `working` the weekend days that make up for them.
# The exchanges' own closure notices for 2027 are not among our sources. Staff enter any further closure.
2027:
  source: State Council notice of 2026-11-05
  holidays:
    New Year: [2027-01-01, 2027-01-03]
    Spring Festival: [2027-02-05, 2027-02-13]
    Qingming: [2027-04-03, 2027-04-05]
    Labour Day: [2027-05-01, 2027-05-05]
    Dragon Boat: [2027-06-09, 2027-06-09]
    Mid-Autumn: [2027-09-15, 2027-09-15]
    National Day: [2027-10-01, 2027-10-07]
  working: [2027-01-31, 2027-02-14, 2027-05-08, 2027-09-26, 2027-10-09]
