"""`--jobs` and `--scheduler`: where the recordings of a batch are decoded."""

import functools
import importlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import click

from decoder.batch.cluster import cluster_at
from decoder.batch.decoding import PENDING_PER_WORKER, Workers
from decoder.batch.notices import repeats_hidden
from decoder.cli.options import Command

_MAX_JOBS = 256

_jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, _MAX_JOBS),
    metavar="N",
    help="Decode in N processes.  [default: 1]",
)
_scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Decode on the Dask cluster with this scheduler. Needs the dask extra.",
)


def worker_options(command: Command) -> Command:
    """Add --jobs and --scheduler to a command, which gets them as `workers`."""

    @functools.wraps(command)
    def with_workers(jobs: int | None, scheduler: str | None, **arguments: Any) -> None:
        with _open_workers(jobs, scheduler) as workers, repeats_hidden():
            command(workers=workers, **arguments)

    return _jobs_option(_scheduler_option(with_workers))


def _open_workers(jobs: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        if jobs is not None:
            raise click.UsageError("A cluster has its own workers. Leave out --jobs.")
        return cluster_at(scheduler)
    if jobs is None or jobs == 1:
        return nullcontext(Workers())
    return _processes(jobs)


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    from decoder.batch.processes import ProcessPool

    importlib.import_module("decoder.recognition.decoder")  # once, for forked workers to inherit
    with ProcessPool(jobs) as pool:
        yield Workers(executor=pool, max_pending=jobs * PENDING_PER_WORKER)
