"""The cases and example tables that come with optolife."""

import re
import tomllib
from pathlib import Path

from optolife.errors import InputError, suggestion

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel holds them inside the package, and a checkout beside it.
_FOLDER = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parent / "cases"


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in [*sorted(_FOLDER.glob("*.toml")), *sorted(_FOLDER.glob("tables/*.csv"))]}


def title_of(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    return str(tomllib.loads(text)["title"]) if path.suffix == ".toml" else text.partition("\n")[0].strip('#" ')


def copy_shipped(name: str, to: Path | None) -> list[Path]:
    """A case comes with the files that it refers to. Nothing is overwritten."""
    known = shipped()
    source = known.get(name.removesuffix(".toml").removesuffix(".csv"))
    if source is None:
        raise InputError(f"there is no shipped case '{name}'. {suggestion(name, known)}")
    target = (to or Path()) / source.name if not to or to.is_dir() else to
    text = source.read_text(encoding="utf-8")
    files = [*sorted(_FOLDER.glob("*.csv")), *sorted(_FOLDER.glob("cad/*"))]
    beside = {path.relative_to(_FOLDER).as_posix(): path for path in files}
    copies = {target: source} | {target.parent / name: path for name, path in beside.items() if f'"{name}"' in text}
    try:
        taken = next((path for path in copies if path.exists()), None)
        if taken:
            raise FileExistsError(0, "File exists", str(taken))
        for path, original in copies.items():
            if path.parent != target.parent:
                path.parent.mkdir(exist_ok=True)
            with path.open("xb") as file:
                file.write(original.read_bytes())
    except OSError as error:
        raise InputError(
            f"{error.filename}: {error.strerror}. Name another place: optolife init {name} PLACE"
        ) from None
    return list(copies)


def next_step(copy: Path) -> str:
    text = copy.read_text(encoding="utf-8")
    command = "life" if "[mission]" in text else "transient" if "[transient]" in text else "run"
    suggested = re.search(r"Try: (optolife .*?)\"?$", text, re.MULTILINE)
    return suggested[1].replace("FILE", str(copy)) if suggested else f"optolife {command} {copy}"
