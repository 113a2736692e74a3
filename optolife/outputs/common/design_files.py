"""What a design took from STEP files and boards, as JSON and in words."""

from optolife.errors import shortened
from optolife.geometries import Contact
from optolife.inputs.case.design import Design
from optolife.inputs.case.design_files.findings import PopulatedBoard
from optolife.outputs.common.documents import Document


def design_files_document(design: Design) -> Document | None:
    found = design.from_files
    if not found:
        return None
    return {
        "boards": {board.name: _board(board) for board in found.boards},
        "touching": [
            {"solids": [one, other], "area_mm2": area * 1e6, "closed_gap_um": round(gap * 1e6, 3)}
            | {"joint": contact and _joint(contact)}
            for one, other, area, gap, contact in found.touching
        ],
        "overlaps": [
            {
                "gives_way": overlap.gives_way,
                "to": overlap.to,
                "volume_mm3": overlap.volume * 1e9,
                "depth_mm": overlap.depth * 1e3,
                "soft": overlap.is_soft,
            }
            for overlap in found.overlaps
        ],
    }


def _joint(contact: Contact) -> str:
    resistance = f"{contact.resistance:.3g} K/W" if contact.total else f"{contact.resistance * 1e4:.3g} K·cm²/W"
    return f"{resistance}, assumed" if contact.assumed else resistance


def _board(board: PopulatedBoard) -> Document:
    parts = {
        part.name: {
            "package": part.footprint.package,
            "side": part.footprint.side,
            "position_mm": [round(each * 1e3, 6) for each in part.centre],
            "rotation_deg": part.footprint.rotation,
            "size_mm": [round(each * 1e3, 6) for each in part.size],
            "fitted": part.footprint.is_fitted,
            "power_W": part.power,
            "has_solid": bool(part.material),
            "theta_jc_K_per_W": part.theta_jc,
            "theta_jb_K_per_W": part.theta_jb,
            "assumed": list(part.assumed),
        }
        for part in board.parts
    }
    return {"assumed": list(board.assumed), "parts": parts}


def assumed_sentences(document: Document) -> list[str]:
    """Of the boards, and of the parts that have solids; nothing depends on the others' heights."""
    sentences = []
    for name, board in document["boards"].items():
        sentences += [f"{name}: {sentence}" for sentence in board["assumed"]]
        alike: dict[str, list[str]] = {}
        for designator, part in board["parts"].items():
            if part["has_solid"] and part["assumed"]:
                alike.setdefault(", ".join(_assumed(part, key) for key in part["assumed"]), []).append(designator)
        sentences += [f"{shortened(names, 1000)}: {what}." for what, names in alike.items()]
    return sentences


def _assumed(part: Document, key: str) -> str:
    length, width, height = part["size_mm"]
    if key.startswith("theta"):
        return f"{key} {part[f'{key}_K_per_W']:.3g} K/W"
    return {"size": f"size {length:.3g} × {width:.3g} mm", "height": f"height {height:.3g} mm"}.get(key, "of alumina")


def joint_rows(document: Document) -> list[tuple[str, str, str, str]]:
    """For each two solids that touch: their names, the area in mm², and what was done there."""
    overlaps, rows = {frozenset((own["gives_way"], own["to"])): own for own in document["overlaps"]}, []
    for touch in document["touching"]:
        notes = [touch["joint"]] if touch["joint"] else []
        if touch["closed_gap_um"]:
            notes.append(f"a gap of {touch['closed_gap_um']:.2g} µm was closed")
        if overlap := overlaps.get(frozenset(touch["solids"])):
            verb = "is compressed" if overlap["soft"] else "gives way"
            notes.append(f"{overlap['gives_way']} {verb} by {overlap['depth_mm']:.2g} mm")
        rows.append((touch["solids"][0], touch["solids"][1], f"{touch['area_mm2']:.4g}", "; ".join(notes)))
    return rows
