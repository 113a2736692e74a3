"""Each design's edges, beside what it is given."""

from pathlib import Path

from optolife.outputs.common.documents import Document
from optolife.outputs.common.figures import COLOURS, figure
from optolife.outputs.common.text import printable, significant, temperature_scale


def draw_envelope(document: Document, path: Path, kelvin: bool) -> None:
    results = document["results"]
    unit, zero = temperature_scale(kelvin)
    panels = [
        ("highest_ambient", "temperature_K", "ambient_K", zero, f"Highest ambient, {unit}"),
        ("highest_case", "temperature_K", None, zero, f"Highest case temperature, {unit}"),
        ("least_air", "speed_m_per_s", "speed_m_per_s", 0.0, "Least air speed, m/s"),
    ]
    panels = [panel for panel in panels if any(result[panel[0]] for result in results)]
    with figure(path, 2 + 4.2 * len(panels), 1.7 + 0.4 * len(results)) as drawing:
        row_of_axes = drawing.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, (edge, key, given, offset, title) in zip(row_of_axes, panels, strict=True):
            for row, result in enumerate(results):
                found = result[edge]
                if not found:
                    continue
                if found[key] is None:
                    axes.text(0.02, row, printable(found["limit"]), transform=axes.get_yaxis_transform(), va="center")
                    continue
                at = found[key] - offset
                colour = COLOURS[1 if result["missed"] else 0]
                if given:
                    axes.plot([result[given] - offset, at], [row, row], color=colour, marker="|", markersize=12)
                axes.plot(at, row, "o", color=colour)
                drop = f", {significant(found['pressure_drop_Pa'])} Pa" if found.get("pressure_drop_Pa") else ""
                label = printable(f"{at:.3g}{drop}: {found['limit']}")
                axes.annotate(label, (at, row), (0, 7), textcoords="offset points", ha="center", fontsize=7.5)
            axes.set_xlabel(title)
            axes.margins(x=0.25)
            axes.spines[["top", "right"]].set_visible(False)
        labels = [printable(f"{result['variant']}/{result['environment']}") for result in results]
        row_of_axes[0].set_yticks(range(len(results)), labels)
        row_of_axes[0].set_ylim(len(results) - 0.5, -0.8)
        drawing.suptitle(printable(document["title"]), fontsize=11)
        drawing.supxlabel("A dot is the edge, and a bar the case's own value. Orange designs miss a limit.", fontsize=8)
