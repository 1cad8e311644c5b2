"""Runs a command's jobs. Only this process touches files, so workers need no shared disk."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from ..core.errors import InputError, RevoptError
from ..core.runtime.progress import Progress
from ..formats.text import naming, printable, read_bytes, write_atomically
from .jobs import Job, plan
from .journal import Journal
from .report import Report, exit_code, failure, print_json, print_table
from .tasks import Outcome, Task, perform
from .workers import Workers


def run(arguments: Namespace) -> int:
    """Do what the arguments say, print the reports, and return the exit code."""
    try:
        jobs, folder = plan(arguments)
        with Workers(arguments.jobs, arguments.scheduler) as workers:
            batch = _Batch(jobs, folder, redo=getattr(arguments, "force", False))
            reports = batch.run(workers)
    except RevoptError as error:
        print(f"revopt: {printable(error)}", file=sys.stderr)
        if arguments.json:
            print_json(arguments.command, [], error=str(error))
        return 2
    if arguments.json:
        print_json(arguments.command, reports)
    else:
        print_table(arguments.command, reports)
    return exit_code(reports)


class _Batch:
    def __init__(self, jobs: list[Job], folder: Path | None, *, redo: bool) -> None:
        self._jobs, self._redo = jobs, redo
        self._reports: dict[int, Report] = {}
        self._keys: dict[int, str] = {}
        self._progress = Progress("files", len(jobs))
        self._journal = None
        if folder is not None:
            with naming(folder):
                folder.mkdir(parents=True, exist_ok=True)
            self._journal = Journal(folder)

    def run(self, workers: Workers) -> list[Report]:
        """Return a report for each job, in the order of the jobs."""
        results: Iterator[tuple[Task, Outcome | Exception]]
        with ExitStack() as stack:
            if len(self._jobs) == 1:  # the search shows its own progress, and shares out its work
                results = ((task, perform(task, workers.executor)) for task in self._tasks())
            else:
                stack.enter_context(self._progress)
                results = workers.results(perform, self._tasks(), lambda: self._progress.advance(0))
            for task, outcome in results:
                self._finish(task.number, outcome)
        return [self._reports[number] for number in range(len(self._jobs))]

    def _tasks(self) -> Iterator[Task]:
        """Yield the jobs that are still to do, and report the others."""
        for number, job in enumerate(self._jobs):
            try:
                contents = _read(job)
            except InputError as error:
                self._report(number, failure(str(error)))
                continue
            if self._journal is not None and job.output is not None:
                key = self._keys[number] = self._journal.key(job, contents[0])
                if not self._redo and (earlier := self._journal.finished(key, job.output)):
                    self._report(number, {**earlier, "output": str(job.output), "resumed": True})
                    continue
            yield Task(number, job, contents)

    def _finish(self, number: int, outcome: Outcome | Exception) -> None:
        job = self._jobs[number]
        if isinstance(outcome, Exception):
            cause = f"its worker failed ({type(outcome).__name__}); it may have run out of memory"
            outcome = Outcome(failure(f"{printable(job.inputs[0])}: {cause}"))
        report, data = outcome
        if data is not None and job.output is not None:
            try:
                with naming(job.output):
                    if self._journal is not None:
                        job.output.parent.mkdir(parents=True, exist_ok=True)
                        self._journal.add(self._keys[number], data, report)
                    write_atomically(job.output, data)
                report = {**report, "output": str(job.output)}
            except InputError as error:
                report = failure(str(error))
        self._report(number, report)

    def _report(self, number: int, report: Report) -> None:
        paths = map(os.fspath, self._jobs[number].inputs)
        self._reports[number] = {**dict(zip(("input", "candidate"), paths, strict=False)), **report}
        self._progress.advance(note=f"{len(self._reports)} of {len(self._jobs)}")


def _read(job: Job) -> list[bytes]:
    contents = []
    for path in job.inputs:
        with naming(path):
            if job.problem:
                raise InputError(job.problem)
            contents.append(read_bytes(path))
    return contents
