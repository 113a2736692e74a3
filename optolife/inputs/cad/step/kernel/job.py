"""The child's program. It takes a folder, for the text and the answer or a refusal, and a limit on memory."""

import contextlib
import sys
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs.cad.step.answers import save_answer
from optolife.inputs.cad.step.child import how_to_install


def main(folder: Path, memory: int) -> None:
    try:
        _limit_memory(memory)
        from optolife.inputs.cad.step.kernel.assembly import answer_to

        save_answer(folder, answer_to((folder / "design.step").read_text(encoding="utf-8")))
        return
    except InputError as error:
        refusal = str(error)
    except ImportError as error:
        refusal = f"is STEP, which needs Open CASCADE, and that could not be loaded ({error}). {how_to_install()}"
    except Exception as error:
        kind = type(error).__name__
        cause = f"needed over {memory / 1e9:g} GB of memory" if "Memory" in kind else f"failed ({kind})"
        refusal = f"could not be read: Open CASCADE {cause}. Check and simplify the bodies in CAD, and export again."
    (folder / "refusal.txt").write_text(refusal, encoding="utf-8")


def _limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # A lower limit may already hold, and macOS may refuse any.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
