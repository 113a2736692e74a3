"""Everything that `export` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.case_folder import case_staging
from optolife.outputs.common.documents import to_json, write_csv
from optolife.outputs.common.text import printable
from optolife.outputs.export.ecxml import ecxml_text
from optolife.outputs.export.json import compact_document
from optolife.outputs.export.json import export_document as document_of
from optolife.outputs.export.spice import compact_netlist, junction_netlist, names_of_solids
from optolife.studies.export.study import Export
from optolife.thermal.rc_networks import foster_impedance


def save(done: Export, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(done)
    names = names_of_solids(done)
    texts: dict[str, str] = {}
    if done.compact:
        texts["compact.json"] = to_json(compact_document(done.compact))
        texts["compact.cir"] = compact_netlist(done.compact, done.case.name, names)
    if done.junctions:
        texts["junctions.cir"] = junction_netlist(done.junctions, names)
    if done.blocks:
        texts["model.ecxml"] = ecxml_text(done.case.title, done.blocks, done.environment.ambient)
    with case_staging(folder, done.study, document, done.case) as stage:
        for name, text in texts.items():
            (stage / name).write_text(text, encoding="utf-8")
        rows = [
            {"junction": name, "network": kind, "stage": number} | values
            for name, junction in document["junctions"].items()
            for kind in ("foster", "cauer")
            for number, values in enumerate(junction[kind], 1)
        ]
        if rows:
            write_csv(rows, stage / "junctions.csv")
            if pictures:
                _draw_impedances(done, stage / "junctions.png")


def _draw_impedances(done: Export, path: Path) -> None:
    from optolife.outputs.common.figures import colours_of, figure

    with figure(path, 7, 4.4) as drawing:
        axes = drawing.subplots()
        for (name, own), colour in zip(done.junctions.items(), colours_of(done.junctions).values(), strict=True):
            axes.semilogx(own.times, own.impedance, ".", color=colour, markersize=4)
            label = f" {printable(name)}: {len(own.foster.resistances)} stages"
            axes.semilogx(own.times, foster_impedance(own.foster, own.times), color=colour, linewidth=1, label=label)
        axes.set(xlabel="Time, s", ylabel="Thermal impedance, K/W", title="Networks (lines) and the full model (dots)")
        axes.legend(fontsize=8, frameon=False)
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
