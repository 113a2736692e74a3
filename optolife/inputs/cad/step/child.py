"""Open CASCADE runs in a child process, because a bad file can crash it, hang it or make it take all the memory."""

import importlib.util
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs.cad.step import limits
from optolife.inputs.cad.step.answers import Answer, load_answer

# -P keeps Python files that lie beside a case from being imported.
COMMAND = [sys.executable, "-P", "-m", "optolife.inputs.cad.step.kernel.job"]
_SIMPLIFY = "Check the bodies in CAD, suppress threads, lettering and other fine detail, and export again."


def how_to_install() -> str:
    return (
        f'Run `pip install ".[cad]"` in the optolife clone, or `"{sys.executable}" -m pip install cadquery-ocp-novtk`.'
    )


def run_kernel(text: str) -> Answer:
    if not importlib.util.find_spec("OCP"):
        raise InputError(f"is STEP, which needs Open CASCADE, and that is not installed. {how_to_install()}")
    seconds = limits.KERNEL_SECONDS + limits.KERNEL_SECONDS_PER_MB * len(text) / 1e6
    # Idle threads would each reserve a share of the memory limit.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    try:
        with tempfile.TemporaryDirectory(prefix="optolife-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            (folder / "design.step").write_text(text, encoding="utf-8")
            command = [*COMMAND, name, str(limits.KERNEL_BYTES)]
            quiet = subprocess.DEVNULL
            done = subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, timeout=seconds, env=environment)
            if (folder / "refusal.txt").exists():
                raise InputError((folder / "refusal.txt").read_text(encoding="utf-8"))
            if done.returncode or not (folder / "answer.json").exists():
                raise InputError(f"could not be read: Open CASCADE {_ending(done.returncode)}. {_SIMPLIFY}")
            return load_answer(folder)
    except subprocess.TimeoutExpired:
        raise InputError(f"could not be read: Open CASCADE did not finish in {seconds:.0f} s. {_SIMPLIFY}") from None
    except OSError as error:
        raise InputError(
            f"could not be handed to Open CASCADE: {error.strerror}. Check that the temporary folder has room."
        ) from None


def _ending(code: int) -> str:
    if code == -9:
        return "was killed, most likely for want of memory"
    return f"crashed ({signal.strsignal(-code) if code < 0 else f'exit code {code}'})"
