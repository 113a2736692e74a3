"""A run's joints, as JSON and as the table of those that were assumed."""

from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import significant
from optolife.studies.run.results import Run
from optolife.thermal.solution import JointEffect

JOINTS_TITLE = "Assumed joints, and the kelvins that depend on each"
JOINTS_NOTE = (
    "A joint's kelvins are what the solid that it moves most would gain, to first order, if its resistance doubled. "
    "They are in no ±."
)
_MOST_SHOWN = 12


def joint_entry(joint: JointEffect) -> Document:
    return {
        "assumed": joint.assumed,
        "impedance_K_cm2_per_W": joint.impedance * 1e4,
        "area_mm2": joint.area * 1e6,
        "heat_W": joint.heat,
        "step_K": joint.step,
        "rise_K": joint.rise,
        "solid": joint.solid,
    }


def joint_rows(run: Run) -> list[list[str]]:
    """With the headings first. Each variant's figures are from the environment in which the joint matters most."""
    worst: dict[tuple[str, str], JointEffect] = {}
    for result in run.results:
        for name, joint in result.joints.items():
            known = worst.get((result.design.name, name))
            if joint.assumed and (not known or abs(joint.rise) > abs(known.rise)):
                worst[result.design.name, name] = joint
    if not worst:
        return []
    rows = [["joint", "variant", "K·cm²/W", "mm²", "K", "of"]]
    for variant in dict.fromkeys(variant for variant, _ in worst):
        own = [(name, joint) for (of, name), joint in worst.items() if of == variant]
        rows += [_row(name, variant, joint) for name, joint in own[:_MOST_SHOWN]]
        if len(own) > _MOST_SHOWN:
            rows.append([f"{len(own) - _MOST_SHOWN:,} more, in joints.csv", variant, "", "", "", ""])
    return rows


def _row(name: str, variant: str, joint: JointEffect) -> list[str]:
    figures = significant(joint.impedance * 1e4, 2), significant(joint.area * 1e6)
    rise = f"{joint.rise:.2f}" if joint.solid else f"under {max(joint.rise, 0.01):.2f}"
    return [name, variant, *figures, rise, joint.solid or ""]
