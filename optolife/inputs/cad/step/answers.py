"""What the child process finds, and the files in which it hands that back."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optolife.inputs.cad.step.instances import Instance
from optolife.inputs.cad.step.pieces import Piece

_ARRAYS = ("points", "corners", "face", "is_plane")


class Answer(NamedTuple):
    instances: list[Instance]
    #: In millimetres.
    deflection: float
    units: list[str]


def save_answer(folder: Path, answer: Answer) -> None:
    numbers = {piece: number for number, piece in enumerate(dict.fromkeys(own.piece for own in answer.instances))}
    np.savez(folder / "pieces.npz", *(getattr(piece, name) for piece in numbers for name in _ARRAYS))
    pieces = [{key: value for key, value in vars(piece).items() if key not in _ARRAYS} for piece in numbers]
    instances = [(own.path, own.instances, numbers[own.piece], own.placement.tolist()) for own in answer.instances]
    (folder / "answer.json").write_text(json.dumps([pieces, instances, answer.deflection, answer.units]))


def load_answer(folder: Path) -> Answer:
    facts, rows, deflection, units = json.loads((folder / "answer.json").read_text())
    with np.load(folder / "pieces.npz", allow_pickle=False) as saved:
        arrays = (saved[f"arr_{index}"] for index in range(len(saved.files)))
        pieces = [Piece(**own, **{name: next(arrays) for name in _ARRAYS}) for own in facts]
    instances = [Instance(tuple(path), tuple(names), pieces[number], np.array(at)) for path, names, number, at in rows]
    return Answer(instances, deflection, units)
