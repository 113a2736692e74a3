"""Full solves on Dask: in local processes, or on the user's scheduler."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from importlib import metadata
from itertools import islice
from typing import Any, TypeVar

from optolife.errors import InputError
from optolife.inputs.case.design import Design
from optolife.studies.sweep.point_solve import PointSolution, solve_point
from optolife.thermal.solvers.grid_error import Accuracy
from optolife.version import __version__

Tag = TypeVar("Tag")
_CONNECT_S, _POLL_S, _WITHOUT_WORKERS_S = 10, 2, 600


class SolverPool:
    """Starts or joins a cluster when the first solve needs one. With `workers` = 0 it solves in this process."""

    def __init__(self, scheduler: str | None, workers: int | None, accuracy: Accuracy) -> None:
        if scheduler and workers is not None:
            raise InputError("--workers is for local processes, and a scheduler has its own. Give one or the other.")
        if workers is not None and not 0 <= workers <= 4 * (os.cpu_count() or 1):
            raise InputError(f"--workers: {workers} is not between 0 and four for each core. Give fewer, or none.")
        self._scheduler, self._workers, self._accuracy = scheduler, workers, accuracy
        self._client: Any = None
        self._stack = ExitStack()

    def close(self) -> None:
        self._stack.close()

    def solve(
        self, jobs: Iterator[tuple[Tag, Design]], count: int, waiting: Callable[[str], None]
    ) -> Iterator[tuple[Tag, PointSolution]]:
        """In the order in which they finish. Designs are complete, so workers read no files."""
        if self._workers == 0 or not count or (count == 1 and not self._scheduler):
            yield from ((tag, solve_point(design, self._accuracy)) for tag, design in jobs)
            return
        self._client = client = self._client or self._stack.enter_context(self._connected(count))
        running: dict[Any, Tag] = {}
        last_staffed, finished = time.monotonic(), threading.Event()
        try:
            while True:
                threads = sum(client.nthreads().values())
                for tag, design in islice(jobs, max(2 * threads + 2 - len(running), 0)):
                    future = client.submit(_solve_there, design, self._accuracy, __version__, pure=False)
                    future.add_done_callback(lambda _: finished.set())
                    running[future] = tag
                if not running:
                    return
                if threads:
                    last_staffed = time.monotonic()
                elif time.monotonic() - last_staffed > _WITHOUT_WORKERS_S:
                    raise OSError("it has had no workers for ten minutes")
                else:
                    waiting("waiting for a worker")
                finished.wait(_POLL_S)
                finished.clear()
                for future in [future for future in running if future.done()]:
                    if outcome := _outcome(future):
                        yield running.pop(future), outcome
        except (OSError, CancelledError) as error:
            raise InputError(
                f"the scheduler was lost: {str(error).splitlines()[0] if str(error) else 'it closed'}. "
                "Run the same command again to resume."
            ) from None

    @contextmanager
    def _connected(self, count: int) -> Iterator[Any]:
        from distributed import Client

        from optolife.studies.sweep.local_cluster import local_cluster, usual_workers

        with _quiet():
            if self._scheduler:
                with _joined(self._scheduler) as client:
                    _check_versions(client)
                    yield client
            else:
                with (
                    local_cluster(self._workers or usual_workers(count)) as cluster,
                    Client(cluster, timeout=_CONNECT_S, set_as_default=False) as client,
                ):
                    yield client


def _joined(address: str) -> Any:
    """A client of the user's scheduler, with whatever credentials Dask's own configuration names."""
    from distributed import Client

    secured = address.startswith("tls://")
    _check_credentials(secured)
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        remedy = (
            "Check the address, and that one authority signed its certificate and yours."
            if secured
            else "Check the address, such as tls://HOST:8786."
        )
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}. {remedy}") from None


def _check_credentials(secured: bool) -> None:
    from distributed import Security

    try:
        given = Security().get_connection_args("client")
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: the TLS files in Dask's configuration cannot be used: {error}. Check their paths."
        ) from None
    if secured and not given["ssl_context"]:
        raise InputError(
            "--scheduler: a tls:// address needs credentials. Set ca-file, client.cert and client.key under "
            "distributed.comm.tls in Dask's configuration."
        )


def _solve_there(design: Design, accuracy: Accuracy, version: str) -> PointSolution:
    if version != __version__:
        return PointSolution(error=f"a worker has optolife {__version__}, not {version}.", worth_retrying=True)
    return solve_point(design, accuracy)


def _outcome(future: Any) -> PointSolution | None:
    """None if the result went down with its worker, in which case the scheduler has it solved again."""
    from distributed import KilledWorker

    try:
        return PointSolution(**vars(future.result(timeout=5 * _POLL_S)))
    except TimeoutError:
        return None
    except (OSError, CancelledError):
        raise
    except KilledWorker:
        return PointSolution(error="every worker that took it died, perhaps for want of memory.", worth_retrying=True)
    except Exception as error:
        return PointSolution(error=f"a worker raised {type(error).__name__}: {error}", worth_retrying=True)


def _check_versions(client: Any) -> None:
    try:
        found = {
            client.run_on_scheduler(metadata.version, "optolife"),
            *client.run(metadata.version, "optolife").values(),
        }
    except metadata.PackageNotFoundError:
        found = {"none"}
    others = found - {__version__}
    if others:
        raise InputError(
            f"--scheduler: the cluster's version of optolife is {min(others)}. "
            f"Install {__version__} on the scheduler and on every worker."
        )


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for what is reported here in a line."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)
