"""The data behind the keys, as tables: default sizes, ropes, terrains and the bundled cases."""

from cases.codes import japan
from cases.parsing.bundled import bundled_kinds, describe_bundled
from cases.reading import read_case
from cases.steelwork import ropes
from scripts.manual.fields import quantity, quoted
from scripts.manual.markdown import table

# Values of the paper's roofs that its text does not give.
_UNPUBLISHED = {
    "The mono-slope's size of 15 x 15 m": (
        "Derived: the forces of 61 and 169 kN in Table 8 need an area of 225 m²."
    ),
    "The wind along the hypar's diagonals": "Derived from the factor 3√2 in Eqs 15 and 16.",
    "The hypar's side of 15 m": "Assumed.",
    "The air density of 1.22 kg/m³": "Derived from 605 Pa at 31.5 m/s.",
    "The turbulence intensity of 0.2": "Assumed.",
    "The [member sizes](#default-sizes) and the allowable stresses": "Assumed.",
    "The fabric's allowable stress": "Assumed to be a quarter of a strength of 150 kN/m.",
}


def default_sizes() -> str:
    sizes = {**read_case("mono-f1").sizes, **read_case("mono-s1").sizes}
    del sizes["cables"]
    rows = [(f"`[{name}]`", size.label, "") for name, size in sizes.items()]
    for name in ("mono-s1", "hypar-s1", "sail"):
        case = read_case(name, {"cables": {}})
        rows.append(
            (
                f"`[cables]` of a {case.roof.shape}",
                case.sizes["cables"].label,
                f"{case.roof.default_sag:g}",
            )
        )
    inner = {f"{name}.prestress": "1 kN" for name in ropes.INNER_CABLES}
    mesh = read_case("cone", {"roof.support": "cables", **inner})
    for name, size in mesh.sizes.items():
        sag = f"As drawn, or else {mesh.roof.default_sag:g}" if name == "cables" else ""
        rows.append((f"`[{name}]` of a mesh roof", size.label, sag))
    return table(("Table", "Size", "Sag"), rows)


def constructions() -> str:
    rows = [
        (
            quoted([name]),
            quantity(one.modulus, "Pa"),
            f"{one.fill:.2f} d²",
            f"{one.strength / 1e6:g} MPa",
        )
        for name, one in ropes._CONSTRUCTIONS.items()
    ]
    weight = quantity(ropes._DENSITY, "kg/m^3")
    return (
        table(("`construction`", "Modulus", "Metal area", "Breaking stress"), rows)
        + f"\n\nHere d is the diameter. A rope weighs {weight} on its metal area."
    )


def terrains() -> str:
    headings = "Terrain", "Zb, m", "ZG, m", "alpha", "Gf up to 10 m", "Gf from 40 m", "Zb', m"
    rows = [
        (
            name,
            f"{one.floor:g}",
            f"{one.gradient_height:g}",
            f"{one.exponent:.2f}",
            *one.gust_factors,
            f"{japan._AIJ_FLOORS[name]:g}",
        )
        for name, one in japan.TERRAINS.items()
    ]
    return table(headings, rows)


def peak_factors() -> str:
    headings = "Terrain", "Downward Gpe up to 5 m", "Downward Gpe from 40 m"
    rows = [(name, *one.downward_gpe) for name, one in japan.TERRAINS.items()]
    return (
        f"{table(headings, rows)}\n\n"
        f"In uplift, Gpe is {japan.UPLIFT_GPE}, or {japan.EDGE_GPE} in the strip along each edge."
    )


def bundled_cases() -> str:
    rows = [(f"`{name}`", describe_bundled(name)) for name in bundled_kinds()]
    return table(("Name", "Title"), rows)


def unpublished_values() -> str:
    return table(("Value", "Where it comes from"), _UNPUBLISHED.items())
