"""How much deformation changes each figure, from the rigid roof to the deformed roof.

The terminal and the report give each change as a percentage of the rigid value. A percentage
misleads if the value changes sign, or if the rigid value is near zero. In those cases they give
the plain difference instead.

A rigid value is near zero if its size is at most a fifth of the deformed value's size, or at most
a fifth of the usual scale of that figure:

- For CL, CD, CNW and CNL, the scale is the larger `mean_abs_Cf` of the two passes, and at least
  0.1. For CM, it is a quarter of that.
- For the displacement, the scale is 1/200 of the span.
- For the warp or fill stress, the scale is the larger of the two stresses in the first pass.
- For a member's stress ratio, the scale is 0.1.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from postprocess.quantities.labels import LEAST_SCALE, decimals, relative_change
from postprocess.quantities.members import peak_stresses, stress_growth
from postprocess.quantities.summary import rigid_and_final
from postprocess.records.run import RunRecord

NO_SNAP = (
    "The analysis pushed the fabric the other way and it came back: no snap-through was found."
)
_MOMENT_ARM = 0.25  # CM over the mean |Cf|, when the two halves are loaded opposite ways
_USUAL_DISPLACEMENT = 1.0 / 200.0  # of the span
_YARNS = ("max_warp_kN_m", "max_fill_kN_m")


def share_changed(summary: dict[str, Any], key: str) -> float | None:
    """The relative change from the first pass to the last, or None if it would mislead."""
    rigid, final = rigid_and_final(summary)
    if key == "max_displacement_m":
        scale = _USUAL_DISPLACEMENT * summary["form"]["span_m"]
    elif key in _YARNS:
        scale = max(rigid[yarn] or 0.0 for yarn in _YARNS)
    elif key == "max_member_ratio":
        scale = LEAST_SCALE
    else:
        scale = max(LEAST_SCALE, *(one["mean_abs_Cf"] or 0.0 for one in (rigid, final)))
        scale *= _MOMENT_ARM if key == "CM" else 1.0
    return relative_change(rigid[key], final[key], scale)


def change_text(summary: dict[str, Any], key: str) -> str:
    """The change as `+12.6%` or as `+0.014`. It is empty if the run lacks the figure."""
    rigid, deformed = (one[key] for one in rigid_and_final(summary))
    if rigid is None or deformed is None:
        return ""
    if (share := share_changed(summary, key)) is not None:
        return f"{round(share, 3) + 0.0:+.1%}"
    digits = decimals(key)
    return f"{round(deformed - rigid, digits) + 0.0:+.{digits}f}"


def change_notes(result: RunRecord, summary: dict[str, Any], keys: Iterable[str]) -> Iterator[str]:
    """The notes to print under a table of the changes in these figures."""
    if any(text and not text.endswith("%") for text in (change_text(summary, k) for k in keys)):
        yield "A change with no % is a difference, because the value is near zero or changes sign."
    yield from left_out_of_mu_d(result)


def eq19_note(result: RunRecord) -> str:
    """Where Takeda et al. (2015) would have stopped, and why this run did not."""
    rule = "The paper's rule for stopping (Eq. 19: the largest displacement has settled)"
    step = result.eq19_step
    if step is None:
        return f"{rule} was not met at any Step."
    if step == 2 * len(result.passes):
        return f"{rule} was first met at Step {step}."
    awaited = "the loads" if result.case["coupling"]["criterion"] == "loads" else "the shape"
    return f"{rule} was first met at Step {step}. The run went on, since {awaited} had not settled."


def left_out_of_mu_d(result: RunRecord) -> Iterator[str]:
    """A sentence for each group that carried too little at Step 2 to give a ratio."""
    form, rigid, final = result.form, result.rigid, result.final
    before, after = peak_stresses(form, rigid), peak_stresses(form, final)
    for group in sorted(before.keys() - stress_growth(form, rigid, final).keys()):
        size, name = (1e3, "kN/m") if group in ("warp", "fill") else (1e6, "MPa")
        yield (
            f"mu_d leaves out the {group}, whose peak stress at Step 2 is too near zero for a "
            f"ratio. It goes from {before[group] / size:.2f} to {after[group] / size:.2f} {name}."
        )
