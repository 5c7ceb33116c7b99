"""What a commit needs from the file system: an atomic rename, fsync and a lock."""

import contextlib
import fcntl
import os
import re
import urllib.parse
from collections.abc import Iterator
from pathlib import Path

from ..errors import InvalidArgumentError, NotSupportedError

LOCK_NAME = "lock"

_SUPPORTED_TYPES = ("btrfs", "ceph", "ext3", "ext4", "f2fs", "gpfs", "lustre", "nfs", "nfs4",
                    "overlay", "tmpfs", "xfs", "zfs")

# With these mount options of NFS and Lustre, flock() does not exclude other machines.
_LOCAL_LOCK_OPTIONS = {"nolock", "local_lock=all", "local_lock=flock", "localflock", "noflock"}


def resolve_path(location: str | os.PathLike[str]) -> Path:
    """Returns the absolute path for a path or a file: URL."""
    text = os.fspath(location)
    if not text:
        raise InvalidArgumentError("the path of a partitioned graph must not be empty")
    if url := re.fullmatch(r"file:(?://(?:localhost)?)?(/(?!/).*)", text, flags=re.S):
        text = urllib.parse.unquote(url[1])
    elif re.match(r"[A-Za-z][\w+.-]*:/", text):
        raise NotSupportedError(
            f"{text} is a URL, but a partitioned graph needs a POSIX file system that is mounted "
            "at the same path on all machines, such as NFS, Lustre or CephFS")
    return Path(text).resolve()


def check_file_system(path: Path, mount_table: Path = Path("/proc/self/mountinfo")) -> None:
    """Raises NotSupportedError unless commits to the resolved path are atomic and exclusive."""
    mounts = {}
    for line in os.fsdecode(mount_table.read_bytes()).splitlines():
        mount_fields, _, type_fields = line.partition(" - ")
        mount_point = re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)),
                             mount_fields.split(" ")[4])
        mounts[Path(mount_point)] = type_fields.split(" ")
    type_name, _, options, *_ = next(
        (mounts[parent] for parent in (path, *path.parents) if parent in mounts),
        ["unknown", "", ""])
    if type_name not in _SUPPORTED_TYPES:
        raise NotSupportedError(
            f"{path} is on a file system of type {type_name}, which is not known to have atomic "
            f"renames and locks; write to one of {', '.join(_SUPPORTED_TYPES)}")
    if local_options := _LOCAL_LOCK_OPTIONS.intersection(options.split(",")):
        raise NotSupportedError(
            f"{path} is on {type_name} with the mount option {min(local_options)}, so its locks do "
            "not exclude other machines; mount it with cluster-wide locks")


def sync_path(path: Path) -> None:
    """Calls fsync on a file or a directory."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def lock_directory(path: Path) -> Iterator[None]:
    """Waits for the graph's exclusive lock, which ends with its process at the latest."""
    with open(path / LOCK_NAME, "ab") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield
