"""Chapter 2 of ZCE's rules: each product on both sides of each limit. The figures are read from the text."""

from datetime import date
from decimal import Decimal as D

import pytest

from rulebook import grading, standards, weights
from rulebook.contracts import rules_for_goods
from rulebook.errors import MissingParameter, Refusal
from rulebook.products import products
from tests.support.standards import BENCHMARK, values

MAY, JANUARY = "05-15", "01-15"
FAILS, PAR = None, (0, 0)
# Examples of what the exchange might announce. Each differs, so that a mix-up shows.
ANNOUNCED = {
    "colour_11_premium": "500", "colour_21_premium": "300", "colour_41_discount": "400",
    "colour_12_discount": "200", "colour_22_discount": "800", "length_27_discount": "250",
    "length_29_premium": "150", "uniformity_u1_premium": "90", "uniformity_u2_premium": "80",
    "uniformity_u4_discount": "70", "micronaire_a_premium": "60", "micronaire_c2_discount": "55",
    "strength_s1_premium": "45", "strength_s2_premium": "35", "strength_s4_discount": "25",
    "preparation_p1_premium": "110", "preparation_p3_discount": "600", "fatty_acid_discount": "65",
    "tenacity_premium": "11", "tenacity_discount": "12", "strength_variation_premium": "13",
    "strength_variation_discount": "14", "foreign_fibres_premium": "15", "foreign_fibres_discount": "16",
    "large_fruit_premium": "1400", "small_fruit_discount": "1300",
}  # fmt: skip


def standard(product, stage="load_in", day=MAY, settings=ANNOUNCED, **more):
    day = date.fromisoformat(f"2025-{day}")
    return grading.published_standard(rules_for_goods(product, day, settings=settings), stage, day, **more)


def outcome(grade):
    return (grade.premium, grade.deduction_percent) if grade.deliverable else FAILS


def graded(product, changes, *when, **more):
    return outcome(grading.grade(standard(product, *when, **more), values(product, changes)))


def test_each_products_benchmark_is_a_whole_report_and_goes_at_par():
    in_the_text = {code for code, one in products().items() if one.exchange == "ZCE" and not one.not_named_in}
    assert set(BENCHMARK) == in_the_text
    for product in BENCHMARK:
        grading.averaged(standard(product), {code: [value] for code, value in values(product).items()})
        grading.require_quality_limits(rules_for_goods(product, date(2025, 5, 15)), standard(product))
        assert [graded(product, "", stage) for stage in standards.STAGES] == [PAR] * 3, product


# The last value that passes, and one just past it.
LIMITS = {
    "PM WH": "grade 3 9, mouldy 2 2.01, moisture 13.5 13.51, foreign_material 1.5 1.51, unsound 12 12.01",
    "PM": "sprouted 2 2.01",
    "WH": "test_weight 750 749, falling_number 300 299, falling_number 550 551, stability 6 5.9, "
    "wet_gluten 28 27.9, extension_area 75 74.9",
    "CF": "length 27 26, uniformity 4 5, micronaire 4 3, strength 4 5, colour_other 0 0.1, bale_count 180 179, "
    "bale_count 190 191, bale_weight 217 216.9, bale_weight 237 237.1",
    "SR": "grade 2 9",
    "CF TA RS RM MA FG SF SM CY AP CJ": "conforms 1 0",
    "CF SR TA RS RM SF SM CY CJ": "packaging 1 0",
    "RS": "oil 35 34.9, foreign_material 3 3.01, moisture 9 9.01, heat_damaged 2 2.01, mouldy 2 2.01, "
    "sack_length 1100 1099, sack_length 1250 1251, sack_width 650 649, sack_width 750 751, sack_weight 60 59.9",
    "OI": "grade 4 9, blue_increase 1 1.01",
    "RM": "protein_solubility 35 34.9, crude_protein 34 33.99, type_95 0 1, imported 0 1",
    "RI LR JR": "grade 3 9, foreign_material 2 2.01",
    "RI": "moisture 14.5 14.51, fatty_acid 25 25.1, yellow_rice 0.7 0.71",
    "LR": "chalkiness 40 40.1, grain_shape 2.8 2.79",
    "JR": "moisture 15 15.01, husked_rice 4 4.01",
    "FG": "thickness 6 9, size 2 9",
    "ZC": "calorific 4800 4799, sulphur 1 1.01, volatile 30 29.9, volatile 42 42.1, ash 30 30.1",
    "SF SM": "undersize 5 5.1, oversize 8 8.1, sack_weight 990 989, sack_weight 1010 1011",
    "SF": "silicon 72 71.9, phosphorus 0.04 0.041, sulphur 0.02 0.021, carbon 0.2 0.21",
    "SM": "manganese 65 64.9, silicon 17 16.9, carbon 1.8 1.81, phosphorus 0.25 0.26, sulphur 0.04 0.041",
    "CY CJ": "one_maker 1 0",
    "CY": "linear_density 17.836 17.835, linear_density 18.564 18.565, cotton 100 99.9, tenacity 12 11.9, "
    "tenacity 16.2 16.3, strength_variation 7.51 7.5, strength_variation 10.5 10.6, unevenness 15.5 15.6, "
    "thin_places 10 11, thick_places 220 221, neps 450 451, weight_variation 2.2 2.3, twist 360 359, "
    "twist 420 421, foreign_fibres 200 201, sack_weight 24.95 24.94, sack_weight 25.05 25.06",
    "AP": "width 75 74.9, width_tolerance 5 5.1, quality_tolerance 15 15.1, wounded 10 10.1",
    "CJ": "uniformity 60 60.1, count 280 281, sugar 75 74.9, moisture 15 14.9, moisture 26 26.1, "
    "impurity 0.1 0.11, carton_weight 9.85 9.84, carton_weight 10.15 10.16",
}
LIMITS_BY_STAGE_AND_SEASON = [
    ("RS", "load_out", MAY, "foreign_material 3 3.01, moisture 9 9.01"),
    ("RS", "board", MAY, "foreign_material 4 4.01, moisture 12 12.01"),
    ("OI", "load_in", "06-01 11-30", "acid_value 2.3 2.31, peroxide_value 3.5 3.51, red 6 6.1"),
    ("OI", "load_in", "12-01 05-31", "acid_value 2.5 2.51, peroxide_value 4 4.01, red 6.5 6.6"),
    ("OI", "load_out", "06-01 12-01", "peroxide_value 5.5 5.51"),
    ("RI", "load_out", MAY, "fatty_acid 28 28.1, yellow_rice 0.99 1"),
    ("LR", "load_in", "10-01 03-31", "moisture 15 15.01, fatty_acid 19 19.1, yellow_rice 0.3 0.31"),
    ("LR", "load_in", "04-01 09-30", "moisture 14.5 14.51, fatty_acid 22 22.1, yellow_rice 0.5 0.51"),
    ("LR", "load_out", "10-01 03-31", "fatty_acid 22 22.1, yellow_rice 0.5 0.51"),
    ("LR", "load_out", "04-01 09-30", "fatty_acid 25 25.1, yellow_rice 0.7 0.71"),
    ("JR", "load_in", "10-01 03-31", "fatty_acid 16 16.1, yellow_rice 0.1 0.11"),
    ("JR", "load_in", "04-01 09-30", "fatty_acid 19 19.1, yellow_rice 0.3 0.31"),
    ("JR", "load_out", "10-01 03-31", "fatty_acid 19 19.1, yellow_rice 0.3 0.31"),
    ("JR", "load_out", "04-01 09-30", "fatty_acid 22 22.1, yellow_rice 0.5 0.51"),
    ("AP", "load_in", "10-01 02-20", "firmness 7 6.9"),
    ("AP", "load_in", "02-21 09-30", "firmness 6.5 6.4"),
    ("AP", "load_out", "10-01 02-20", "firmness 6.5 6.4"),
    ("AP", "load_out", "02-21 09-30", "firmness 6 5.9"),
    ("AP", "board", "10-01 02-20", "firmness 6.5 6.4"),
    ("AP", "board", "02-21 09-30", "firmness 6 5.9"),
]


def assert_limits(product, limits, *when, **more):
    for code, inside, outside in map(str.split, limits.split(", ")):
        assert graded(product, f"{code}={inside}", *when, **more) is not FAILS, (code, inside, when)
        assert graded(product, f"{code}={outside}", *when, **more) is FAILS, (code, outside, when)


@pytest.mark.parametrize("product", BENCHMARK)
def test_goods_pass_at_each_limit_and_fail_just_past_it(product):
    assert_limits(product, ", ".join(limits for codes, limits in LIMITS.items() if product in codes.split()))


@pytest.mark.parametrize(("product", "stage", "days", "limits"), LIMITS_BY_STAGE_AND_SEASON)
def test_limits_follow_the_stage_from_a_seasons_first_day_to_its_last(product, stage, days, limits):
    for day in days.split():
        assert_limits(product, limits, stage, day)


def test_a_factorys_paddy_goes_out_by_the_load_in_limits():
    assert_limits("LR", "fatty_acid 19 19.1, yellow_rice 0.3 0.31", "load_out", JANUARY, at_factory=True)
    assert_limits("JR", "fatty_acid 19 19.1, yellow_rice 0.3 0.31", "load_out", MAY, at_factory=True)


# Each is a value, and then the premium that it earns.
PREMIUMS = [
    ("WH", "stability", "7.9 -260, 6 -260, 16 0"),
    ("WH", "wet_gluten", "29.9 -260"),
    ("WH", "extension_area", "89.9 -260, 120 0"),
    ("WH", "test_weight", "769 -260"),
    ("WH", "extension_area=120 stability", "11.9 0, 12 80, 15.9 80, 16 120"),
    ("WH", "stability=16 extension_area", "99.9 0, 100 80, 119.9 80, 120 120"),
    ("WH", "stability=16 extension_area=120 wet_gluten", "29.9 -260"),
    ("CF", "main_colour", "1 100"),
    ("CF", "colour_31=0 colour_11", "100 500"),
    ("CF", "colour_31=0 colour_12", "100 -200"),
    ("CF", "colour_31=0 colour_22", "100 -800"),
    ("CF", "colour_31=50 colour_21=40 colour_41", "10 80"),
    ("CF", "preparation_p2=70 preparation_p1=10 preparation_p3", "20 -109"),
    ("CF", "length", "27 -250, 28 0, 29 150, 31 150"),
    ("CF", "uniformity", "1 90, 2 80, 4 -70"),
    ("CF", "micronaire", "1 60, 4 -55"),
    ("CF", "strength", "1 45, 2 35, 4 -25"),
    ("SR", "grade=2 colour_value", "170 -50, 171 fails"),
    ("RS", "oil", "38.9 0, 39 70, 41.9 210, 42 280, 45 280, 37.9 -70, 37 -70, 36.9 -140, 35 -210"),
    ("RS", "foreign_material", "2.6 0, 2.5 30, 2.1 30, 2 60, 0.5 60"),
    ("OI", "blue_increase", "0.49 0, 0.5 -30, 1 -30"),
    ("OI", "grade", "1 0, 2 0, 3 0"),
    ("RM", "crude_protein", "34.99 -35, 34.5 -35, 34.49 -70, 34 -70"),
    ("RI", "fatty_acid", "19 0, 19.1 -65"),
    ("RI", "yellow_rice", "0.5 0, 0.51 -65"),
    ("RI LR", "main_area=0 moisture", "13.5 0, 13.6 fails"),
    ("LR", "chalkiness", "30.1 -150, 40 -150"),
    ("JR", "grade", "1 60, 3 -80"),
    ("JR", "chalkiness", "30.1 -50, 40 -50, 40.1 -100, 90 -100"),
    ("JR", "main_area=0 husked_rice", "2 0, 2.1 fails"),
    ("FG", "thickness", "6 0"),
    ("CY", "tenacity", "12 -12, 13.9 -12, 14.69 0, 14.7 11, 16.2 11"),
    ("CY", "strength_variation", "7.6 13, 8.49 13, 9 0, 9.01 -14, 10.5 -14"),
    ("CY", "foreign_fibres", "0 15, 38 15, 39 0, 81 0, 82 -16, 200 -16"),
    ("AP", "quality_tolerance", "10.1 -400, 15 -400"),
    ("AP", "wounded", "8.1 -400"),
    ("AP", "width", "79.9 -1500, 75 -1500"),
    ("AP", "width=79 wounded=10 quality_tolerance", "10.1 -2000, 15 -2000"),
    ("CJ", "count", "180 1400, 181 0, 230 0, 231 -1300, 280 -1300"),
]


@pytest.mark.parametrize(("codes", "indicator", "cases"), PREMIUMS)
def test_substitutes_earn_their_premiums(codes, indicator, cases):
    for product in codes.split():
        for value, premium in map(str.split, cases.split(", ")):
            expected = FAILS if premium == "fails" else (D(premium), 0)
            assert graded(product, f"{indicator}={value}") == expected, value


@pytest.mark.parametrize(
    ("change", "premium"),
    [
        ("foreign_material=3.4", 0),
        ("foreign_material=3.5", -30),
        ("foreign_material=4", -60),
        ("foreign_material=2", 60),
        ("moisture=9.4", 0),
        ("moisture=9.5", -30),
        ("moisture=12", -180),
    ],
)
def test_board_delivery_takes_wetter_and_dirtier_rapeseed_at_a_discount(change, premium):
    assert graded("RS", change, "board") == (premium, 0)


@pytest.mark.parametrize(
    ("codes", "indicator", "cases"),
    [
        ("PM WH", "moisture", "12.5 0, 12.99 0, 13 1, 13.49 1, 13.5 2"),
        ("PM WH", "foreign_material", "1.49 0, 1.5 1"),
        ("PM WH", "unsound", "8.9 0, 9 1, 11.9 3, 12 4"),
        ("PM WH", "moisture=13.5 foreign_material=1.5 unsound", "12 7"),
        ("RI LR", "moisture", "13.59 0, 13.6 0.2, 14.5 2"),
        ("RI LR JR", "foreign_material", "1.01 0.5, 1.5 0.5, 1.51 1, 2 1"),
        ("JR", "moisture", "14.59 0, 14.6 0.2, 15 1"),
        ("CJ", "moisture", "25 0, 25.1 0.2, 26 2"),
        ("ZC", "moisture", "30 0"),
    ],
)
def test_what_is_deducted_at_load_in_is_added_on_the_way_out(codes, indicator, cases):
    for product in codes.split():
        for value, share in map(str.split, cases.split(", ")):
            for stage, word in (("load_in", "deduction"), ("load_out", "addition"), ("board", "addition")):
                grade = grading.grade(standard(product, stage), values(product, f"{indicator}={value}"))
                assert outcome(grade) == (0, D(share)), (product, value, stage)
                assert f"weight {word} of {share}%" in str(grade.working[-1].text)


def test_late_paddy_has_no_moisture_limit_on_the_way_out():
    assert graded("LR", "moisture=15.5", "load_out") == (0, 4)


@pytest.mark.parametrize(
    ("came_in", "goes_out", "expected"),
    [
        ("fatty_acid=19", "fatty_acid=22 yellow_rice=0.69", PAR),
        ("fatty_acid=19", "fatty_acid=22.1", FAILS),
        ("fatty_acid=19", "yellow_rice=0.7", FAILS),
        ("fatty_acid=20", "fatty_acid=20", (-65, 0)),
        ("fatty_acid=20", "fatty_acid=28", (-65, 0)),
    ],
)
def test_early_paddy_goes_out_in_the_class_in_which_it_came_in(came_in, goes_out, expected):
    held = standards.held_to(standard("RI", "load_out"), standard("RI"), values("RI", came_in))
    assert outcome(grading.grade(held, values("RI", goes_out))) == expected


def test_a_premium_not_yet_announced_stops_only_the_goods_that_would_earn_it():
    assert graded("CJ", "", settings={}) == PAR
    assert graded("CJ", "count=170 sugar=60", settings={}) is FAILS
    for product, change, name in (
        ("CJ", "count=170", "large_fruit_premium"),
        ("CF", "strength=4", "strength_s4_discount"),
        ("RI", "fatty_acid=20", "fatty_acid_discount"),
    ):
        with pytest.raises(MissingParameter, match=name):
            graded(product, change, settings={})


@pytest.mark.parametrize(
    ("product", "change", "cause"),
    [
        ("CF", "colour_21=5", "add up to 100, not 105"),
        ("CF", "preparation_p2=99", "add up to 100, not 99"),
        ("JR", "grade=1.5", "1 = Grade 1"),
        ("MA", "conforms=2", "1 = Yes; 0 = No"),
        ("OI", "acid_value=-1", "negative"),
    ],
)
def test_an_impossible_report_is_refused(product, change, cause):
    with pytest.raises(Refusal, match=cause):
        grading.averaged(standard(product), {code: [one] for code, one in values(product, change).items()})


def test_of_several_samples_the_worst_grade_counts():
    grade = {"grade": standard("JR")["grade"]}
    assert grading.averaged(grade, {"grade": [D(1), D(3)]})[0] == {"grade": 3}
    assert grading.averaged(grade, {"grade": [D(9), D(3)]})[0] == {"grade": 9}


def test_a_temperature_below_zero_is_a_reading_that_fails():
    cold = {"transport_temperature": standard("jd", settings={})["transport_temperature"]}
    assert not grading.grade(cold, grading.averaged(cold, {"transport_temperature": [D(-1)]})[0]).deliverable


def test_the_mean_of_several_samples_is_assumed():
    rules = rules_for_goods("PM", date(2025, 5, 15))
    moisture = {"moisture": standard("PM")["moisture"]}
    _, (mean,) = grading.averaged(moisture, {"moisture": [D(12), D(13)]}, rules.article("LPG 32"))
    assert (mean.article, mean.assumed) == ("", True)


@pytest.mark.parametrize(("product", "gross"), [("SF", "10.025"), ("SM", "10.02")])
def test_the_bags_of_alloys_come_off_the_weight(product, gross):
    rules = rules_for_goods(product, date(2025, 5, 15))
    assert weights.counted_weight(rules, D(gross), moisture=None, in_sacks=True).result == 10


@pytest.mark.parametrize(
    ("tonnes", "lots", "overage"),
    [("97", 2, "-3"), ("96.9", 1, "0"), ("103", 2, "3"), ("103.1", 2, "0"), ("48", 0, "0")],
)
def test_a_weight_within_three_percent_of_whole_units_goes_with_them(tonnes, lots, overage):
    counted, difference = weights.lots_and_overage(rules_for_goods("PM", date(2025, 5, 15)), D(tonnes), 2)
    assert (counted.result, difference) == (lots, D(overage))
