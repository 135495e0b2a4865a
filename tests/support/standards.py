"""Quality reports that meet the benchmark of each ZCE product."""

from decimal import Decimal as D

WHEAT = "grade=3 mouldy=1 moisture=12 foreign_material=1 unsound=8"
PADDY = "foreign_material=1 main_area=1 fatty_acid=15 yellow_rice=0.1"
ALLOY = "conforms=1 packaging=1 undersize=1 oversize=1"
BENCHMARK = {
    "PM": f"{WHEAT} sprouted=1",
    "WH": f"{WHEAT} test_weight=770 falling_number=400 stability=8 wet_gluten=30 extension_area=90",
    "CF": "conforms=1 packaging=1 colour_31=100 main_colour=0 length=28 uniformity=3 micronaire=2 strength=3 "
    "preparation_p2=100",
    "SR": "grade=1 colour_value=150 packaging=1",
    "TA": "conforms=1 packaging=1",
    "RS": "conforms=1 packaging=1 oil=38 foreign_material=3 moisture=9 heat_damaged=1 mouldy=1",
    "OI": "grade=4 blue_increase=0 acid_value=2 peroxide_value=3 red=5",
    "RM": "conforms=1 packaging=1 protein_solubility=40 crude_protein=35 type_95=0 imported=0",
    "RI": f"{PADDY} grade=3 moisture=13.5",
    "LR": f"{PADDY} grade=3 moisture=13.5 chalkiness=30 grain_shape=3",
    "JR": f"{PADDY} grade=2 moisture=14.5 chalkiness=30 husked_rice=2",
    "MA": "conforms=1",
    "FG": "conforms=1 thickness=5 size=1",
    "ZC": "calorific=5500 sulphur=0.6 volatile=35 ash=20 moisture=20",
    "SF": f"{ALLOY} silicon=73 phosphorus=0.01 sulphur=0.01 carbon=0.1",
    "SM": f"{ALLOY} manganese=66 silicon=18 carbon=1 phosphorus=0.1 sulphur=0.01",
    "CY": "conforms=1 one_maker=1 packaging=1 linear_density=18.2 cotton=100 tenacity=14 strength_variation=8.5 "
    "unevenness=15 thin_places=5 thick_places=200 neps=400 weight_variation=2 twist=400 foreign_fibres=50",
    "AP": "conforms=1 width=80 width_tolerance=5 quality_tolerance=10 wounded=8 firmness=7",
    "CJ": "conforms=1 one_maker=1 packaging=1 uniformity=50 count=200 sugar=80 moisture=20 impurity=0",
}


def values(product, changes=""):
    pairs = (pair.split("=") for pair in f"{BENCHMARK[product]} {changes}".split())
    return {code: D(value) for code, value in pairs}
