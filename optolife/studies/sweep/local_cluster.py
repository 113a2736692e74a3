"""A Dask cluster on this machine that takes work only from the process that started it."""

import logging
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from dask.system import CPU_COUNT
from distributed import Nanny, Scheduler, Security, SpecCluster, Worker
from distributed.system import MEMORY_LIMIT

from optolife.thermal.solvers.memory import LIMIT_VARIABLE, room, stated_limit

_GB_PER_WORKER, _MOST_WORKERS = 2, 16


class _WithoutHttp:
    """Even with no dashboard, each of Dask's servers opens an HTTP port that asks for no credentials."""

    def start_http_server(self, *_: object, **__: object) -> None:
        pass


class _Scheduler(_WithoutHttp, Scheduler):
    pass


class _Worker(_WithoutHttp, Worker):
    pass


def usual_workers(solves: int) -> int:
    return max(
        1,
        min(
            solves,
            CPU_COUNT,
            int(min(stated_limit() or MEMORY_LIMIT, MEMORY_LIMIT) / 1e9 / _GB_PER_WORKER),
            _MOST_WORKERS,
        ),
    )


@contextmanager
def local_cluster(workers: int) -> Iterator[SpecCluster]:
    """Any user of the machine can reach a loopback port, so each one asks for a key that is made here."""
    security = Security.temporary()
    listening = {"host": "127.0.0.1", "protocol": "tls://", "security": security, "dashboard": False}
    # A new process would otherwise run the caller's script again, unless that had guarded itself.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            options = listening | {
                "worker_class": _Worker,
                "nthreads": 1,
                "memory_limit": None,
                # Each looks only at its own process, so each gets a share.
                "env": {LIMIT_VARIABLE: repr(max(room().bytes, 1) / workers)},
                "local_directory": scratch,
                "silence_logs": logging.CRITICAL,
            }
            with SpecCluster(
                scheduler={"cls": _Scheduler, "options": listening | {"port": 0}},
                workers={number: {"cls": Nanny, "options": options} for number in range(workers)},
                security=security,
                silence_logs=logging.CRITICAL,
            ) as cluster:
                yield cluster
    finally:
        sys.modules["__main__"] = script
