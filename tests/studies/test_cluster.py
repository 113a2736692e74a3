"""Full solves in other processes: a real scheduler and two workers on loopback, and sweeps that are cut short."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from helpers import BLOCK, CASES, PART

import optolife

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
HEIGHTS = {"solids.block.size.z": "4..11 in 8"}


class InterruptionError(Exception):
    pass


def same(one, other):
    assert one.errors == other.errors
    for key, column in one.columns.items():
        assert column == pytest.approx(other.columns[key], rel=1e-12, abs=0, nan_ok=True), key


def interrupted(case, folder):
    def stop(done, total, doing):
        if done == 3:
            raise InterruptionError

    with pytest.raises(InterruptionError):
        optolife.sweep(case, HEIGHTS, accuracy="draft", workers=0, resume_in=folder, progress=stop)
    (journal,) = folder.glob("sweep-progress-*.jsonl")
    return journal


def test_an_interrupted_sweep_resumes_past_a_torn_line(write_case, tmp_path):
    journal = interrupted(case := write_case(BLOCK + PART), tmp_path / "o")
    assert json.loads(journal.read_text().splitlines()[0])["format"] == 1
    journal.write_bytes(journal.read_bytes()[:-20])
    case.write_text(BLOCK + PART + "# A remark changes nothing.", encoding="utf-8")
    resumed = optolife.sweep(case, HEIGHTS, accuracy="draft", workers=0, resume_in=tmp_path / "o")
    assert resumed.resumed == 2
    same(resumed.series[0], optolife.sweep(case, HEIGHTS, accuracy="draft", workers=0).series[0])


def test_a_changed_case_starts_again(write_case, tmp_path):
    journal = interrupted(write_case(BLOCK + PART), tmp_path / "o")
    case = write_case(BLOCK.replace("h = 20", "h = 30") + PART)
    again = optolife.sweep(case, HEIGHTS, accuracy="draft", workers=0, resume_in=tmp_path / "o")
    assert (again.resumed, journal.exists()) == (0, True)
    assert "were not used" in again.warnings[0]


@pytest.mark.slow
def test_a_script_with_no_main_guard_gets_local_workers(write_case, tmp_path):
    case = write_case(BLOCK + PART)
    script = f"import optolife\nprint(optolife.sweep({str(case)!r}, {HEIGHTS}).series[0].columns['fit'].tolist())"
    done = subprocess.run(
        [sys.executable, write_case(script, "script.py")], capture_output=True, timeout=200, text=True
    )
    assert done.stderr == ""
    assert json.loads(done.stdout) == optolife.sweep(case, HEIGHTS, workers=0).series[0].columns["fit"].tolist()


@pytest.fixture
def cluster(tmp_path):
    """Its address, and its two workers."""
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    with ExitStack() as stack:

        def start(module, *words):
            command = [sys.executable, "-m", f"distributed.cli.{module}", "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json", *words]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("dask_scheduler", "--port", "0")
        workers = [start("dask_worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".") for _ in range(2)]
        from distributed import Client

        with Client(scheduler_file=folder / "scheduler.json", timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address, workers


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_equals_the_serial_sweep(cluster, write_case, tmp_path):
    """Its workers never see the case's file, which is gone by then."""
    address, workers = cluster
    path = write_case((CASES / "boxed.toml").read_text(encoding="utf-8"))
    case = optolife.load_case(path)
    path.unlink()
    # The thickest chip leaves its pad no gap, so that point fails.
    vary, options = {"solids.chip.size.z": "0.25..2 in 8"}, {"variants": "padded", "environments": "room"}
    killed = []

    def kill_one(done, total, doing):
        if done >= 2 and not killed:
            time.sleep(0.1)
            killed.append(workers[0].kill())

    (there,) = optolife.sweep(case, vary, scheduler=address, progress=kill_one, **options).series
    assert (len(killed), list(there.errors), workers[1].poll()) == (1, [7], None)
    same(there, optolife.sweep(case, vary, workers=0, **options).series[0])


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_named(cli, write_case):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        done = cli("sweep", write_case(BLOCK), "--vary", "solids.block.size.z=5,6", "--scheduler", address)
    assert (done.exit_code, f"no Dask scheduler answers at {address}" in done.stderr) == (2, True)
