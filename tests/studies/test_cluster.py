"""Full solves in other processes: a real scheduler and two workers on loopback, and sweeps that are cut short."""

import json
import os
import re
import shlex
import shutil
import socket
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from helpers import BLOCK, CASES, PART, ROOT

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


@pytest.mark.slow
def test_the_local_cluster_serves_only_the_holder_of_its_key():
    import psutil
    from distributed import Client, Security

    from optolife.studies.sweep.local_cluster import local_cluster

    def listening():
        own = psutil.Process()
        sockets = [each for process in (own, *own.children(recursive=True)) for each in process.net_connections()]
        return {tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN}

    before = listening()
    with local_cluster(1) as cluster, Client(cluster, set_as_default=False) as client:
        assert client.submit(abs, -1).result() == 1
        (worker,) = cluster.workers.values()
        addresses = [cluster.scheduler_address, worker.address, worker.worker_address]
        assert {f"tls://{host}:{port}" for host, port in listening() - before} == set(addresses)
        assert all(address.startswith("tls://127.0.0.1:") for address in addresses)

        # These strangers trust the cluster, so that it is the cluster that has to refuse them.
        trusted, other = cluster.security.tls_ca_file, Security.temporary()
        stranger = Security(
            tls_ca_file=trusted, tls_client_cert=other.tls_client_cert, tls_client_key=other.tls_client_key
        )
        for address, security in ((addresses[0].replace("tls:", "tcp:"), None), (addresses[0], stranger)):
            with pytest.raises(OSError, match=r"connect|closed|TLS"):
                Client(address, security=security, timeout=2, set_as_default=False)
        keyless = ssl.create_default_context(cadata=trusted)
        keyless.check_hostname = False
        keyless.verify_flags &= ~ssl.VERIFY_X509_STRICT
        for place in listening() - before:
            with (
                keyless.wrap_socket(socket.create_connection(place, timeout=10)) as link,
                suppress(ssl.SSLError, ConnectionError),
            ):
                assert link.recv(1) == b""
        assert client.submit(abs, -2).result() == 2


@pytest.mark.slow
def test_a_scheduler_that_is_secured_as_the_manual_says(write_case, tmp_path):
    """The manual's own commands, on loopback."""
    if not shutil.which("openssl") and not os.environ.get("CI"):
        pytest.skip("there is no openssl on the PATH")
    manual = (ROOT / "docs/reference/sweeps.md").read_text(encoding="utf-8")
    key, settings, servers = re.findall(r"```(?:bash|yaml)\n(.*?)```", manual.partition("## Securing")[2], re.DOTALL)
    subprocess.run(key, shell=True, cwd=tmp_path, check=True, capture_output=True)
    write_case(settings.replace("/home/me/", f"{tmp_path}/"), "optolife.yaml")
    plain = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    secured = plain | {"DASK_CONFIG": str(tmp_path / "optolife.yaml")}
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    sweep = ["optolife", "sweep", write_case(BLOCK), "--vary", "solids.block.size.z=5,6", "--accuracy", "draft"]
    sweep += ["--json", "--scheduler", f"tls://127.0.0.1:{port}"]
    with ExitStack() as stack:
        for line in servers.replace("HOST", "127.0.0.1").replace("8786", port).splitlines():
            server = subprocess.Popen(shlex.split(line), cwd=tmp_path, env=secured, stderr=subprocess.DEVNULL)
            stack.enter_context(server)
            stack.callback(server.terminate)
        refused = subprocess.run(sweep, env=plain, capture_output=True, text=True, timeout=100)
        done = subprocess.run(sweep, env=secured, capture_output=True, text=True, timeout=100)
    assert (refused.returncode, "needs credentials" in refused.stderr) == (2, True)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["results"][0]["solves"] == 2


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
