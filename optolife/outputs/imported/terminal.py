"""What `import` prints."""

from optolife.outputs.common.design_files import assumed_sentences
from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import printable

_MOST_NOTES = 15


def print_import(found: Document) -> None:
    if "boards" not in found:
        heat = f"{found['solids']} solids with {found['power_W']:g} W"
        print(printable(f"Wrote {found['case']}: {heat}; probes: {found['probes']}."))
    else:
        _print_files(found)
    for title, notes in (
        ("Left out", found["left_out"]),
        ("Changed", found["changed"]),
        ("Assumed", assumed_sentences(found["design_files"]) if found.get("design_files") else []),
        ("Warnings", found.get("warnings", [])),
        ("Still to do", found["to_do"]),
    ):
        rest = len(notes) - _MOST_NOTES
        where = "listed in the case" if title in ("Left out", "Changed", "Still to do") else "which `check` lists"
        if notes:
            print(f"\n{title}:")
        for note in notes[:_MOST_NOTES]:
            print(f"- {printable(note)}")
        if rest > 0:
            print(f"- and {rest} more, {where}")
    if "boards" in found:
        print("\nNext: optolife check", printable(found["case"]))


def _print_files(found: Document) -> None:
    heat = f": {found['solids']} solids with {found['power_W']:g} W" if found["solids"] else ""
    print(printable(f"Wrote {found['case']}{heat}."))
    for name, own in found["assemblies"].items():
        print(printable(f"{name}: {own['volume_mm3']:.5g} mm³; bodies: {own['bodies']:,}."))
    for name, own in found["boards"].items():
        copper = ", ".join(f"{area / own['area_mm2']:.0%}" for area in own["copper_mm2"])
        print(
            printable(
                f"{name}: {own['area_mm2']:.5g} mm², {own['thickness_mm']:.4g} mm thick, with copper over {copper} of "
                f"its {own['copper_layers']} layers; footprints: {own['footprints']:,}; vias: {own['vias']:,}."
            )
        )
