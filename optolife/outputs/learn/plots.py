"""The errors of a learned model and of its rivals."""

from pathlib import Path

from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.studies.learn import SYNTHETIC, Learned


def draw_learned(learned: Learned, path: Path) -> None:
    from optolife.outputs.common.figures import COLOURS, figure

    (_, true), *methods = learned.unseen.items()
    with figure(path, 3.4 * len(methods), 3.9) as drawing:
        for index, ((name, hours), colour) in enumerate(zip(methods, COLOURS, strict=False), 1):
            axes = drawing.add_subplot(1, len(methods), index)
            axes.plot(true / HOURS_PER_YEAR, 100 * (hours / true - 1), ".", color=colour, markersize=2.5)
            axes.axhline(0, color="0.3", linewidth=0.8)
            axes.set(xscale="log", xlabel="True MTTF, years", ylabel="Error, %", title=name)
            axes.locator_params("x", numticks=4)
            axes.spines[["top", "right"]].set_visible(False)
        caution = "" if learned.table else SYNTHETIC
        drawing.suptitle(f"Unseen points, each method on its own scale. {caution}", fontsize=10)
