"""The cases that come with optolife."""

import tomllib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped_cases() -> dict[str, Path]:
    # A wheel holds them inside the package, and a checkout beside it.
    folder = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def title_of(path: Path) -> str:
    return str(tomllib.loads(path.read_text(encoding="utf-8"))["title"])
