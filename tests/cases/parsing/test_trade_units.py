"""Quantities as the trade writes them. The factors are from the units' legal definitions."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from cases.errors import CaseError
from cases.parsing import quantities, unit_names
from cases.pergola.schema import read_pergola
from cases.reading import parse_overrides, read_case

G, POUND, INCH, FOOT = 9.80665, 0.45359237, 0.0254, 0.3048
LBF = POUND * G
# Each line has one value in SI units, and ways to write it.
SPELLINGS = [
    ("Tension", 4e3, "4 kN/m|4 KN/m|4 kn/m|4 Kn/M|4 N/mm|4 N/MM|4kN / m|4 kN per m|4 kN·m⁻¹"),
    ("Tension", 4e3, "200 N/5cm|200 N/5 cm|200 N/50mm|20 daN/5cm|0.2 kN/5cm|200 N/(5 cm)"),
    (
        "Tension",
        4e3,
        "120 N/3cm|100 N/2,5 cm|20 DAN/5CM|4\xa0kN/m|\uff14\u3000\uff4b\uff2e\uff0f\uff4d",
    ),
    ("Tension", 4.5e3, "4,5 kN/m|4,50 kN/m|4 500 N/m|4\u202f500 N/m|4,5E+03 N/m|4500,000 N/m"),
    ("Tension", 1284670.0, "1,284.67 kN/m|1.284,67 kN/m|1 284,67 kN/m|1,284,670 N/m|1.284.670 N/m"),
    ("Tension", 125.0, "0,125 kN/m|0.125 kN/m|.125 kN/m|125000 mN/m|0.000125 MN/m"),
    ("Tension", 300 * G, "300 kgf/m|15 kgf/5cm|0.3 tf/m"),
    ("Tension", 20 * LBF / INCH, "20 pli|20 PLI|20 lb/in|20 lbf/in|240 lbs./ft.|240 plf|40 lb/2in"),
    ("Pressure", -500.0, "-0.5 kN/m²|-0.5 kN/m2|\u22120,5 kPa|\u2013500 pa|-0.5 kpa|-0.5 kN/㎡"),
    ("Pressure", 10 * LBF / FOOT**2, "10 psf|10 PSF|10 lb/ft²|10 lbs/sq. ft.|0.01 ksf"),
    ("Stress", 235e6, "235 MPa|235 Mpa|235 MPA|235 mpa|235 N/mm²|235 N/MM2|0.235 GPA|23.5 kN/cm2"),
    ("Stress", 36e3 * LBF / INCH**2, "36 ksi|36 KSI|36000 psi|36 kips/in^2"),
    ("Force", 5e3 * LBF, "5 kip|5 Kips|5000 lb|5000 lbf|5000 pounds"),
    ("Force", 25e3, "25 kN|25 Kn|25 kn|25 Kilonewtons|2500 daN"),
    ("WeightPerArea", 1.2 * G, "1200 g/m²|1200 gsm|1200 GSM|1.2 kg/m2|1,2 kgf/m²|1200 g/sqm"),
    ("WeightPerArea", 18 * LBF / 16 / (3 * FOOT) ** 2, "18 oz/yd²|18 oz/sq yd|18 osy|0.125 psf"),
    ("WeightPerLength", 0.8 * G, "0.8 kg/m|80 kg/100m|800 kg/km|0.8 kgf/m"),
    ("WeightPerLength", 2 * LBF / FOOT, "2 lb/ft|2 plf"),
    ("Speed", 30.0, "108 km/h|108 kph|108 KM/H|108 kmh|108 km/hr|30 M/S|30 m s-1|30 ㎧"),
    ("Speed", 70 * 5280 * FOOT / 3600, "70 mph|70 MPH|70 m.p.h.|70 miles per hour"),
    ("Speed", 60 * 1852 / 3600, "60 knots|60 Knots|60 kt|60 kts|60 kn"),
    ("Angle", 20.0, "20°|20 deg|20 DEG|20 Degrees|20º|20˚|20度"),
    ("Length", 15.0, "15 M|15000 MM|15000 Mm|1500 CM|15 Metres|15,0|15 000 mm|\uff11\uff15\uff4d"),
    (
        "Length",
        16.5 * FOOT,
        "16 ft 6 in|16'6\"|16'-6\"|16' 6''|16.5'|198\"|16\u2032 6\u2033|16,5 FT",
    ),
    ("Length", -16.5 * FOOT, "-16 ft 6 in|-16'-6\""),
    ("Length", 1.5 * INCH, '1 1/2 in|1-1/2"|1½ in|1 ½"|0\' 1 1/2"|1.5 inches'),
    ("Density", 100 * POUND / FOOT**3, "100 pcf|100 lb/ft³|100 lb/cu ft"),
    ("SecondMoment", 4e-6, "400 cm⁴|400 cm4|400 CM^4|4e6 mm**4"),
    ("Ratio", 0.15, "0,15|15 %|15\uff05|3/20"),
]


def read(kind, text):
    return TypeAdapter(getattr(quantities, kind)).validate_python(text)


@pytest.mark.parametrize(("kind", "meant", "texts"), SPELLINGS, ids=range(len(SPELLINGS)))
def test_every_spelling_is_the_same_number(kind, meant, texts):
    found = {text: read(kind, text) for text in texts.split("|")}
    assert found == pytest.approx(dict.fromkeys(found, meant), rel=1e-12)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("Tension", "1,284 kN/m", "ambiguous: write 1284 or 1.284"),
        ("Tension", "1,28,4 kN/m", "not a force per width"),
        ("Tension", "4 5 kN/m", "not a force per width"),
        ("Tension", "4400/4000 N/5cm", "not a force per width"),
        ("Tension", "4 N/0cm", "not a force per width"),
        ("Tension", "1.3 mn/m", "could be MN or mN"),
        ("Tension", "20 dN/5cm", "write N or daN"),
        ("Tension", "15 kg/5cm", "such as kgf"),
        ("Tension", "4 % kN/m", "unknown"),
        ("Tension", "4 кН/м", "unknown"),
        ("Pressure", "50 kg/m²", "such as kgf"),
        ("Pressure", "5 mpa", "could be MPa or mPa"),
        ("Pressure", "5 N/5cm2", "not a force per area"),
        ("Pressure", "10² Pa", "not a force per area"),
        ("Force", "4 kN/m m", "what follows a slash"),
        ("Force", "4 kN/m*m", "what follows a slash"),
        ("Force", "2 t", "such as kgf or tf"),
        ("Force", "2 tons", "metric, short or long"),
        ("WeightPerArea", "18 oz", "not a unit of a force per area"),
        ("Length", "20 mil", "a thousandth of an inch"),
        ("Length", "3 nm", "nautical mile"),
        ("Length", "3 fm", "unknown"),
        ("Length", "11/2 in", "not a length"),
        ("Length", "16 ft 18 in", "not a length"),
        ("Length", "16ft2", "not a unit of a length"),
        ("Length", "3\u20135 m", "not a length"),
        ("Length", "1m50", "not a length"),
        ("Angle", "20 Grad", "write deg or gon"),
        ("Angle", "20°30'", "not an angle"),
        ("Angle", "20 °C", "unknown"),
        ("Speed", "70 m/h", "write m/s or mph"),
        ("Speed", "30 kN", "not a unit of a speed"),
    ],
)
def test_what_could_be_misread_is_refused(kind, text, words):
    with pytest.raises(ValidationError) as refusal:
        read(kind, text)
    assert words in refusal.value.errors()[0]["msg"]


def test_a_weight_may_be_a_mass():
    case = read_case("sail", {"fabric.weight": "900 gsm", "cables.weight": "0.7 kg/m"})
    assert (case.fabric.weight, case.cables.weight) == pytest.approx((0.9 * G, 0.7 * G))
    assert read_case(case.resolved()).fabric == case.fabric
    frame = read_pergola("pergola", {"pergola.cover_weight": "4 kg/m²"}).pergola
    assert frame.cover_weight == pytest.approx(4 * G)


def test_set_tells_a_decimal_comma_from_a_list_by_its_unit():
    assert read_case("sail", parse_overrides(["wind.speed=20,5 m/s"])).wind.speed == 20.5
    for setting in ("wind.direction=0,90", "cables.sag=[0,1, 0,2]"):
        with pytest.raises(CaseError, match="one number or two"):
            parse_overrides([setting])


@given(st.lists(st.sampled_from([*"15,. /-^*'\"()²½°%e_", "kN", "m", "in", "ft", "degC", "dB"])))
def test_any_jumble_is_read_or_refused(pieces):
    for kind in ("Length", "Tension", "Ratio"):
        with contextlib.suppress(ValidationError):
            assert abs(read(kind, "1" + "".join(pieces))) <= 1e15


@pytest.mark.parametrize(("unit", "wanted"), unit_names._EVERYDAY)
def test_the_units_that_skip_pint_have_its_sizes(unit, wanted):
    expected = unit_names._registry().Quantity(1.0, unit).to(wanted).magnitude
    assert unit_names.size_in(unit, wanted) == pytest.approx(expected, rel=1e-15)


def test_the_weight_that_skips_pint_has_its_size_and_is_no_pressure():
    expected = unit_names.size_in("gsm", "Pa", weighed=True)
    assert unit_names.size_in("g/m^2", "Pa", weighed=True) == pytest.approx(expected, rel=1e-15)
    assert unit_names.size_in("g/m^2", "Pa") is None
