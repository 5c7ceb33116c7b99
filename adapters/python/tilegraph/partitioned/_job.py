"""The commit protocol of docs/format-partitions.md."""

from __future__ import annotations

import contextlib
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .._schema import GraphSchema
from ..errors import BusyError, Error, IncompleteError, InvalidArgumentError, StorageError
from ._build import Arcs, BuildSettings, build_partition
from ._file_system import LOCK_NAME, check_file_system, lock_directory, sync_path
from ._manifest import JOB_ID_PATTERN, MANIFEST_NAME, PARTITION_NAME, Manifest, find_manifest
from ._partition import Partition, check_partition_exists

MAX_PARTITION_COUNT = 65536

_JOB_NAME = re.compile(r"job\." + JOB_ID_PATTERN)
_TRASH_NAME = re.compile(r"trash\.[0-9a-f]{16}")


@dataclass(frozen=True)
class TaskResult:
    index: int
    attempt_name: str
    imbalance: int  # The sum over the task's Arcs.


@dataclass(frozen=True)
class Job:
    """One change to a graph. The driver calls start() and then commit() or abort()."""

    path: Path
    job_id: str
    base: Manifest | None  # The commit succeeds only if this is still the manifest.
    keeps_base: bool  # If true, the partitions of base are part of the input.
    schema: GraphSchema
    partition_count: int
    settings: BuildSettings

    @staticmethod
    def plan(
        path: Path, base: Manifest | None, schema: GraphSchema, partition_count: int,
        settings: BuildSettings = BuildSettings(), *, keeps_base: bool = False,
    ) -> Job:
        """Checks the arguments and the directory, and writes nothing."""
        if not 1 <= partition_count <= MAX_PARTITION_COUNT:
            raise InvalidArgumentError(
                f"partitions must be from 1 to {MAX_PARTITION_COUNT}, not {partition_count}")
        check_file_system(path)
        if base is None:
            _check_has_no_data(path)
        elif keeps_base:
            for index in range(partition_count):
                check_partition_exists(path, base, index)
        job_id = f"{base.generation + 1 if base else 1}-{secrets.token_hex(8)}"
        return Job(path, job_id, base, keeps_base and base is not None, schema, partition_count,
                   settings)

    def start(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        with lock_directory(self.path):
            self._check_base()
            self._directory.mkdir(exist_ok=True)
            _move_obsolete_to_trash(self.path, self.base)
        _delete_trash(self.path)

    def run_task(self, index: int, arcs: Iterable[Arcs], thread_count: int = 1) -> TaskResult:
        """Builds partition index in a new directory, so any number of attempts may run at once."""
        attempt = self._directory / f"{index:05}.{secrets.token_hex(8)}"
        with self._detect_conflict(), contextlib.ExitStack() as cleanup:
            try:
                attempt.mkdir()
            except FileNotFoundError:
                raise StorageError(
                    f"{self._directory} is missing: either the job has ended, or this machine does "
                    f"not share {self.path} with the driver") from None
            old = None
            if self.base is not None and self.keeps_base:
                old = cleanup.enter_context(
                    contextlib.closing(Partition(self.path, self.base, index)))
            try:
                imbalance = build_partition(
                    attempt, self.schema, old, arcs, self.settings, thread_count)
            except BaseException:
                shutil.rmtree(attempt, ignore_errors=True)
                raise
        return TaskResult(index, attempt.name, imbalance)

    def commit(self, results: Iterable[TaskResult]) -> None:
        """Replaces the manifest. A partition without a result has had no input."""
        finished = self._complete_results(list(results))
        directories = dict(enumerate(self.base.directories)) if self.base else {}
        directories |= {result.index: f"partition-{result.index:05}.{self.job_id}"
                        for result in finished}
        manifest = Manifest(
            self.job_id, self.schema, tuple(directories[i] for i in range(self.partition_count)))
        with lock_directory(self.path):
            self._check_base()
            for result in finished:
                os.rename(self._directory / result.attempt_name,
                          self.path / directories[result.index])
            new_file = self._directory / MANIFEST_NAME
            new_file.write_bytes(manifest.encode())
            sync_path(new_file)
            sync_path(self.path)
            os.replace(new_file, self.path / MANIFEST_NAME)
            sync_path(self.path)
            if self.base is None:
                sync_path(self.path.parent)
            _move_obsolete_to_trash(self.path, manifest)
        _delete_trash(self.path)

    def abort(self) -> None:
        """Deletes the job's files, apart from those that it has committed."""
        with lock_directory(self.path):
            _move_obsolete_to_trash(self.path, find_manifest(self.path), aborted_id=self.job_id)
        _delete_trash(self.path)

    @property
    def _directory(self) -> Path:
        return self.path / f"job.{self.job_id}"

    def _check_base(self) -> None:
        current = find_manifest(self.path)
        if current != self.base:
            cause = f"job {current.job_id} has committed" if current else "the manifest was deleted"
            raise BusyError(f"job {self.job_id} cannot commit to {self.path}, because {cause} "
                            "since it started; run it again")

    @contextlib.contextmanager
    def _detect_conflict(self) -> Iterator[None]:
        """Reports the cause when another job's commit has deleted the files of this one."""
        try:
            yield
        except (Error, OSError):
            if self.path.is_dir():
                self._check_base()
            raise

    def _complete_results(self, results: list[TaskResult]) -> list[TaskResult]:
        indexes = {result.index for result in results}
        if len(indexes) < len(results):
            raise InvalidArgumentError(f"two tasks of job {self.job_id} have built one partition")
        if self.schema.kind != "out-only" and sum(r.imbalance for r in results) % 2**64 != 0:
            raise IncompleteError(
                f"the two directions of the edges of job {self.job_id} differ, so its input has "
                "changed between the attempts of a task; checkpoint the input, and run it again")
        if self.keeps_base:
            return results
        return results + [self.run_task(index, ()) for index in range(self.partition_count)
                          if index not in indexes]


def _check_has_no_data(path: Path) -> None:
    """Raises unless the directory has only what the first jobs of a graph leave in it."""
    if not path.exists():
        return
    if not path.is_dir():
        raise InvalidArgumentError(f"{path} is a file, not a directory")
    names = set(os.listdir(path))
    for name in sorted(names - {LOCK_NAME, MANIFEST_NAME, "lost+found"}):
        partition = PARTITION_NAME.fullmatch(name)
        if partition and MANIFEST_NAME not in names and f"job.{partition['job_id']}" not in names:
            raise InvalidArgumentError(
                f"{path} has {name} but no {MANIFEST_NAME}; restore that, or delete the directory")
        if not (partition or _JOB_NAME.fullmatch(name) or _TRASH_NAME.fullmatch(name)):
            raise InvalidArgumentError(
                f"{path} is neither empty nor a partitioned graph: it has {name!r}")


def _move_obsolete_to_trash(
    path: Path, manifest: Manifest | None, aborted_id: str | None = None
) -> None:
    """Needs the lock. A job of a later generation than the manifest's may still be running."""
    generation = manifest.generation if manifest else 0
    referenced = set(manifest.directories if manifest else ())
    # A partition goes before its job's directory, which shows that it was never committed.
    for name in sorted(set(os.listdir(path)) - referenced, reverse=True):
        match = PARTITION_NAME.fullmatch(name) or _JOB_NAME.fullmatch(name)
        if match and (int(match["generation"]) <= generation or match["job_id"] == aborted_id):
            with contextlib.suppress(OSError):  # The next job tries again.
                os.rename(path / name, path / f"trash.{secrets.token_hex(8)}")


def _delete_trash(path: Path) -> None:
    for name in os.listdir(path):
        if _TRASH_NAME.fullmatch(name):
            shutil.rmtree(path / name, ignore_errors=True)
