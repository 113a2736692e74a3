"""SPICE subcircuits, in which a volt is a kelvin or a °C, and an ampere a watt."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from optolife.outputs.common.documents import FORMAT
from optolife.outputs.common.text import printable
from optolife.studies.export.compact import Compact
from optolife.studies.export.junctions import Junction
from optolife.studies.export.study import Export
from optolife.thermal.compact_model import FILM_RANGE

_HEAD = f"* Written by optolife, format {FORMAT}. A volt is a kelvin or a degree Celsius, and an ampere is a watt."
_USUAL_H = 10


def spice_names(names: Iterable[str]) -> list[str]:
    """Distinct although SPICE ignores letter case, and of nothing that it would read as syntax."""
    found: list[str] = []
    for name in names:
        plain = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:40] or "unnamed"
        distinct, copy = plain, 1
        while distinct in found:
            copy += 1
            distinct = f"{plain}_{copy}"
        found.append(distinct)
    return found


def names_of_solids(done: Export) -> dict[str, str]:
    """One name in SPICE for each port and junction, so that it means the same in both files."""
    solids = list(dict.fromkeys([*(done.compact.model.ports if done.compact else ()), *done.junctions]))
    return dict(zip(solids, spice_names(solids), strict=True))


def _quoted(name: str) -> str:
    return json.dumps(printable(name), ensure_ascii=False)


def compact_netlist(compact: Compact, name: str, names: Mapping[str, str]) -> str:
    model = compact.model
    ports, patches = [f"t_{names[own]}" for own in model.ports], spice_names(model.patches)
    lines = [
        _HEAD,
        "* Drive a port's pin with its power, and read its temperature there. A pin that is left open has no power.",
        *(f"*   t_{names[own]}: {_quoted(own)}, usually {compact.powers[own]:.4g} W" for own in model.ports),
        "* Each patch reaches its pin through its film coefficient, in W/(m2 K). Hold the pin at the ambient, or",
        f"* join it to your own network. The model holds for h from {FILM_RANGE[0]:g} to {FILM_RANGE[1]:g}.",
        *(
            f"*   a_{own}, h_{own}: {_quoted(patch)}, {area * 1e6:.4g} mm2"
            for own, patch, area in zip(patches, model.patches, model.areas, strict=True)
        ),
        f".subckt {spice_names([name])[0]}_compact",
        *(f"+ {pin}" for pin in (*ports, *(f"a_{own}" for own in patches))),
        "+ params: " + " ".join(f"h_{own}={_USUAL_H}" for own in patches),
    ]
    for row, capacity in enumerate(np.diag(model.capacity).tolist()):
        lines.append(f"C{row} x{row} 0 {capacity:.12g}")
        for column in range(len(model.capacity)):
            terms = "".join(f"{k:+.12g}*h_{own}" for k, own in zip(model.films[:, row, column], patches, strict=True))
            lines.append(f"G{row}_{column} x{row} 0 x{column} 0 {{{model.conductance[row, column]:.12g}{terms}}}")
    for index, pin in enumerate(ports):
        # The sum of currents in one ohm is the temperature, which a source then puts on the pin.
        lines += [f"VP{index} {pin} p{index} 0", f"EP{index} p{index} 0 s{index} 0 1", f"RP{index} s{index} 0 1"]
        for row, weight in enumerate(model.heating[:, index].tolist()):
            lines += [
                f"FP{index}_{row} 0 x{row} VP{index} {weight:.12g}",
                f"GP{index}_{row} 0 s{index} x{row} 0 {weight:.12g}",
            ]
    for index, own in enumerate(patches):
        lines.append(f"RA{index} a_{own} 0 {{1/({model.areas[index]:.12g}*h_{own})}}")
        for row, weight in enumerate(model.surfaces[index].tolist()):
            gain = f"{{{weight:.12g}*h_{own}}}"
            lines += [f"GA{index}_{row} 0 x{row} a_{own} 0 {gain}", f"GB{index}_{row} 0 a_{own} x{row} 0 {gain}"]
    return "\n".join([*lines, ".ends", ""])


def junction_netlist(junctions: dict[str, Junction], names: Mapping[str, str]) -> str:
    lines = [_HEAD, "* Drive the pin junction with the power. The pin rest is its temperature without that power."]
    for name, own in junctions.items():
        lines += [f"* The solid {_quoted(name)}", *_ladders(names[name], own)]
    return "\n".join([*lines, ""])


def _ladders(name: str, junction: Junction) -> Iterator[str]:
    for kind, ladder in (("foster", junction.foster), ("cauer", junction.cauer)):
        nodes = ["junction", *(f"n{stage}" for stage in range(1, len(ladder.resistances))), "rest"]
        yield f".subckt {name}_{kind} junction rest"
        for stage, (resistance, capacity) in enumerate(zip(ladder.resistances, ladder.capacities, strict=True)):
            yield f"R{stage + 1} {nodes[stage]} {nodes[stage + 1]} {resistance:.8g}"
            yield f"C{stage + 1} {nodes[stage]} {nodes[stage + 1] if kind == 'foster' else 0} {capacity:.8g}"
        yield ".ends"
