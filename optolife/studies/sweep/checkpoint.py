"""The solves that a sweep has finished, kept on disk so that it can resume."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs.case.loading import Case
from optolife.studies.sweep.point_solve import PointSolution
from optolife.version import __version__

FORMAT = 1
_NAME = "sweep-progress-{}.jsonl"


class Checkpoint:
    """One JSON line a solve, after a line with the format. Its name holds a digest of all that a solve depends on."""

    def __init__(self, folder: Path | None, case: Case, accuracy: str) -> None:
        digest = hashlib.sha256(json.dumps([FORMAT, __version__, accuracy, case.tables], default=str).encode())
        for path in sorted(case.inputs - {case.path}):
            with suppress(OSError):
                digest.update(hashlib.sha256(path.read_bytes()).digest())
        self.path = folder / _NAME.format(digest.hexdigest()[:16]) if folder else None
        self.others = sorted(set(folder.glob(_NAME.format("*"))) - {self.path}) if folder else []
        self._known: dict[str, PointSolution] = {}
        self.resumed = 0
        with suppress(OSError):
            for line in self.path.read_bytes().splitlines() if self.path else ():
                # The last line is cut short if the machine stopped while it was written.
                with suppress(ValueError, LookupError, TypeError, AttributeError):
                    own = json.loads(line)
                    readings = {key: float(value) for key, value in own["readings"].items()}
                    self._known[own["point"]] = PointSolution(readings, tuple(own["warnings"]), own["error"])

    def recall(self, point: str) -> PointSolution | None:
        self.resumed += point in self._known
        return self._known.get(point)

    def keep(self, point: str, outcome: PointSolution) -> None:
        if not self.path or outcome.worth_retrying:
            return
        own = {"point": point, "readings": outcome.readings, "warnings": outcome.warnings, "error": outcome.error}
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="ascii") as file:
                heading = "" if file.tell() else json.dumps({"format": FORMAT, "optolife": __version__})
                file.write(f"{heading}\n{json.dumps(own)}")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written: {error.strerror}. Free the disk, and run again."
            ) from None
