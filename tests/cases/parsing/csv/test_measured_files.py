"""Profiles and taps as people save them, and what is said of a doubtful file."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases.errors import CaseError
from cases.loads.taps import Taps, read_taps
from cases.parsing.csv.sheet import MAX_ROWS
from cases.wind.profile import Profile, read_profile

PROFILE = Profile((1.5, 6.0, 12.0), (20.0, 25.0, 30.0), (0.25, 0.2, 0.125))
ROWS = "1.5,20,0.25\n6,25,0.2\n12,30,0.125\n"
POINTS = ((-1.5, 2.0), (0.0, -3.0), (4.0, 0.25))
CF, PRESSURES = Taps(POINTS, (-1.25, 0.5, 0.0), True), Taps(POINTS, (-1250.0, 500.0, 0.0), False)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "data.csv").write_bytes(text.encode(encoding))
        return tmp_path / "data.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "height,speed,turbulence_intensity\n" + ROWS,
        "sep=;\r\nZ;U;Iu %\r\n1,5;20;25\r\n6;25;20\r\n12;30;12,5\r\n;;\r\n",
        "Mast 3\nDate,2020-01-01\n\nz (m),Mean wind speed (m/s),TI [-],,\n,,,,\n" + ROWS,
        "height, speed, intensity\nz;U;Iu\n1,500;20;0,25\n6;25;0,2\n12;30;0,125\n",
        "Iu\tU (rms)\tU_km_h\tZ [MM]\n12.5%\t1\t108\t12 000\n25%\t1\t72\t1500\n20%\t1\t90\t6e3",
        'z,U,Iu\ncm,m s-1,[%]\n"150", 20 ,25\n# a note\n600,25,20\n#900,0,0\n1200,30,12.5\n',
        '"height\n[m]","U, m/s",Iu\n' + ROWS + "\nSource: the site's mast\n",
        "z,U,Iu\n1500 mm,20 m/s,.25\n6 m,90 km/h,.2\n12m,30 m/s,.125\n",
        "# z [m]  U [m/s]  Iu\n 1.5  20  0.25\n 6  25  0.2\n 12  30  0.125\n",
        "z/m,U(z),I_u\n0,0,0\n6,25,0.2\n" + ROWS,
    ],
)
def test_a_profile_reads_the_same_however_it_was_saved(saved, text):
    assert read_profile(saved(text)) == PROFILE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(saved, encoding):
    text = "Süd;;\nx;y;p [kN/m²]\n-1,5;2;-1,25\n0;-3;0,5\n4;0,25;0\n"
    assert read_taps(saved(text, encoding)) == PRESSURES


def test_feet_and_miles(saved):
    profile = read_profile(saved("height in ft,U (mph),Iu\n10,50,0.2\n100,100,0.1\n"))
    assert (profile.heights, profile.speeds) == ((3.048, 30.48), (22.352, 44.704))


@pytest.mark.parametrize(
    ("text", "taps"),
    [
        ("Tap,X,Y,CF\n#3,4,0.25,0\n#1,\u22121.5,2,\u22121.25\n#2,0,-3,+0.5\n", CF),
        ("x,y,Cp (top),Cp_lower\n-1.5,2,-0.85,0.4\n0,-3,0.2,-0.3\n4,0.25,0.1,0.1\n", CF),
        ('x,y,"Cp,net",Cp_min\n-1.5,2,-1.25,-4\n0,-3,0.5,-1\n4,0.25,0,-1\n0,-3,0.5,-1\n', CF),
        ("x_mm,y_mm,p_kPa\n-1500,2000,-1.25\n0,-3000,0.5\n4000,250,0\n", PRESSURES),
        ("x;y;net pressure (Pa)\n-1,5;2;-1.250,0\n0;-3;500\n4;0,25;0\n", PRESSURES),
        ("x,y,p\n-1.5,2,-1.25 kPa\n0,-3,500 Pa\n4,0.25,0\n", PRESSURES),
    ],
)
def test_taps_read_the_same_however_they_were_saved(saved, text, taps):
    assert read_taps(saved(text)) == taps


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("z,U,Iu\n2,20,25\n6,25,20\n", 2, "head the column 'Iu [%]'"),
        ("z,U,Iu\n2,20,0.2\n\n6,,0.2\n", 4, "'U' has no value"),
        ("z,U,Iu\n2,20,0.2\n6,25,0.2\n2,21,0.2\n", 4, "also on line 2"),
        ("z,U,V,Iu\n2,20,1,0.2\n", 1, "'U' and 'V' could both be the speed"),
        ("z,U,Iu\n" + ROWS + "Average,25,0.19\n", 5, "'Average' is no measurement"),
        ("z,U,Iu\n2,20,0,25\n6,25,0,2\n", 2, "use a point for decimals"),
        ("z,U,Iu,note\n2,20,0.2,\n6,25,0,2,\n", 3, "more cells"),
        ("z,U\n2,20\n6,25\n", 1, "no column gives turbulence intensity"),
        ("z [kg],U,Iu\n" + ROWS, 1, "'kg' is not a unit of length"),
        ("z [m],U,Iu\n2,20,0.2\n20 ft,25,0.2\n", 3, "is in m, but this says ft"),
        ("z,U,Iu\n2,20,0.2\n20 ft,25,0.2\n", 2, "2 has no unit, and other cells are in ft"),
        ("Speeds in mph\nz,U,Iu\n" + ROWS, 2, "as in 'U [mph]'"),
        ("z,U,Iu\n" + ROWS + "All heights in feet\n", 1, "line 5 speaks of feet"),
        ("z,U,Iu\n" + ROWS + "z,U,Iu\n20,33,0.1\n", 5, "a second table"),
        ("20,33,0.1\nz,U,Iu\n" + ROWS, 1, "above the header"),
        ('z,U,Iu,note\n2,20,0.2,\n6,25,0.2,"calm\n9,27,0.2,\n', 3, "is not closed"),
        ("z,U,Iu\n#N/A,20,0.2\n" + ROWS, 2, "'#N/A' is not a number"),
        ("z,U,Iu\n-2,20,0.2\n" + ROWS, 2, "must be above the ground"),
        ("z,U,Iu\n2,20,0.2\n", 2, "two heights or more"),
    ],
)
def test_a_doubtful_profile_is_refused_with_its_line(saved, text, line, words):
    with pytest.raises(CaseError, match=rf"data\.csv, line {line}: .*{re.escape(words)}"):
        read_profile(saved(text))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('x,y,p [Pa]\n0.5,0,"1,234"\n', 2, "1,234 could be 1.2340 or 1234"),
        ("x;y;p [Pa]\n0,5;0;-1.234\n", 2, "1.234 could be"),
        ("x\ty\tp [Pa]\n0\t0\t-800\n1\t0\t-1.200\n", 3, "1.200 could be"),
        ("x,y,p\n0,0,-500\n", 1, "'p' needs a unit"),
        ("x,y,Cp\n0,0,-1\n", 1, "could be of one side or of both"),
        ("x,y,Cp_upper\n0,0,-1\n", 1, "is of one side"),
        ("Upper surface\nx,y,p [Pa]\n0,0,-1\n", 2, "head it 'net p [Pa]'"),
        ("x,y,side,p [Pa]\n0,0,top,-1\n1,0,bottom,1\n", 2, "a tap on one side"),
        ("x,y,Cf,p [Pa]\n0,0,-1,-500\n", 1, "both coefficients and pressures"),
        ("x,y,Cp_upper,Cp_lower,Cf\n0,0,-1,0.5,1.5\n", 2, "upper minus lower is -1.5"),
        ("x,y,Cf\n0,0,-500\n", 2, "too large for a coefficient"),
        ("x,y,p [kPa]\n0,0,-500\n", 2, "Check the unit"),
        ("x,y,p [Pa]\n0,0,-9999\n", 2, "is no reading"),
        ("x,y,z,Cf\n0,0,6,-1\n1,0,6,-1\n0,0,5.9,0.4\n", 4, "line 2 has the same x and y"),
        ("tap,x,y,Cf\nA,0,0,-1\nB,1,2,-1\nTotal,1,2,-2\n", 4, "no measurement"),
    ],
)
def test_doubtful_taps_are_refused_with_their_line(saved, text, line, words):
    with pytest.raises(CaseError, match=rf"data\.csv, line {line}: .*{re.escape(words)}"):
        read_taps(saved(text))


def test_files_that_hold_no_table(saved, tmp_path):
    for path, words in [(saved(ROWS), "Put a header"), (tmp_path / "a.XLSX", "Save its sheet")]:
        with pytest.raises(CaseError, match=words):
            read_profile(path)


def test_a_file_has_the_limit_of_a_stored_case(saved):
    with pytest.raises(CaseError, match="limit of 10,000 rows"):
        read_taps(saved("x,y,Cf\n" + "0,0,1\n" * (MAX_ROWS + 1)))
    with pytest.raises(CaseError, match="limit of 10,000 rows"):
        read_taps([{"x": 0, "y": 0, "Cf": 1}] * (MAX_ROWS + 1))


@pytest.mark.slow
@settings(max_examples=150)
@given(
    at=st.integers(0, 40), cut=st.integers(0, 5), junk=st.text('01,;.-e%"#\n\t zU[]/', max_size=6)
)
def test_a_damaged_file_is_refused_or_reads_back_as_itself(tmp_path_factory, at, cut, junk):
    text, path = "z [m],U,Iu\n" + ROWS, tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text[:at] + junk + text[at + cut :])
    try:
        profile = read_profile(path)
    except CaseError:
        return
    assert read_profile(profile.rows()) == profile
