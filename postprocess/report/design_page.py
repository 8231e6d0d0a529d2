"""The report of `harness.design.analyse`."""

from postprocess.design.factors import APEX_NAMES, Design
from postprocess.report.markup import Grid, image, number, render
from postprocess.report.sweep_page import sweep_context
from postprocess.results.sweep_store import SweepResult


def design_page(design: Design, sweep: SweepResult, links: bool = True) -> str:
    coefficients = [
        [str(apex), *(number(value, 2) for value in row)]
        for apex, row in design.coefficients.iterrows()
    ]
    stresses = [
        [
            name,
            row["unit"],
            *(number(row[apex], 1) for apex in APEX_NAMES),
            str(row["governing"]),
            number(row["mu_s"], 2),
        ]
        for name, row in design.stresses.iterrows()
    ]
    apexes = [f"Apex {place}" for place in range(1, 7)]
    basic = ["CNW0", "CNL0", "CNW*, rigid", "CNL*, rigid", "CNW*", "CNL*"]
    own = {
        "title": design.coupled.case["title"] or "Design coefficients",
        "design": design,
        "coefficients": Grid(["Apex", *basic], coefficients),
        "stresses": Grid(["Member", "", *apexes, "Governing", "mu_s"], stresses, words=(0, 1)),
        "images": [
            image("The hexagon of peak loads, and each member's mu_s.", design.plot()),
            image("The change in net pressure in the mean wind.", design.coupled.plot.change()),
        ],
    }
    return render("design.html", **sweep_context(sweep, links) | own)
