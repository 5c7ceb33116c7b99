"""The file manifest.json, which docs/format-partitions.md specifies."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._schema import GraphSchema
from ..errors import CorruptionError, NotFoundError, NotSupportedError

MANIFEST_NAME = "manifest.json"

# A job's id is the generation that it would commit, and a random token.
JOB_ID_PATTERN = r"(?P<job_id>(?P<generation>[1-9][0-9]*)-[0-9a-f]{16})"
PARTITION_NAME = re.compile(r"partition-(?P<index>[0-9]{5})\." + JOB_ID_PATTERN)

_FORMAT = "tilegraph-partitions"
_VERSION = 1
_HASH = "murmur3-shift6"


@dataclass(frozen=True)
class Manifest:
    job_id: str
    schema: GraphSchema
    directories: tuple[str, ...]  # By partition index.

    @property
    def generation(self) -> int:
        return int(self.job_id.partition("-")[0])

    def encode(self) -> bytes:
        return json.dumps({
            "format": _FORMAT,
            "version": _VERSION,
            "job": self.job_id,
            "kind": self.schema.kind,
            "properties": [{"name": name, "type": type_name}
                           for name, type_name in self.schema.properties.items()],
            "edge_key": self.schema.edge_key,
            "hash": _HASH,
            "partition_count": len(self.directories),
            "partitions": self.directories,
        }, indent=2).encode() + b"\n"


def find_manifest(path: Path) -> Manifest | None:
    """Returns the manifest of the graph in the directory path, or None if there is no such file."""
    file = path / MANIFEST_NAME
    try:
        return _parse_fields(json.loads(file.read_bytes()), file)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except KeyError as error:
        raise CorruptionError(f"{file} lacks the field {error}") from None
    except (TypeError, ValueError) as error:
        raise CorruptionError(f"{file} is not a valid manifest: {error}") from None


def read_manifest(path: Path) -> Manifest:
    manifest = find_manifest(path)
    if manifest is None:
        advice = "; it is one database, for tilegraph.open()" if (path / "CURRENT").exists() else ""
        raise NotFoundError(f"{path} is not a partitioned graph: it has no {MANIFEST_NAME}{advice}")
    return manifest


def _parse_fields(fields: Any, file: Path) -> Manifest:
    if fields["format"] != _FORMAT:
        raise ValueError(f"format is {fields['format']!r}, not {_FORMAT!r}")
    for name, supported in (("version", _VERSION), ("hash", _HASH)):
        if fields[name] != supported:
            raise NotSupportedError(f"{file} has {name} {fields[name]!r}, but this release of "
                                    f"tilegraph reads only {supported!r}")
    if not re.fullmatch(JOB_ID_PATTERN, fields["job"]):
        raise ValueError(f"job is {fields['job']!r}")
    properties = {entry["name"]: entry["type"] for entry in fields["properties"]}
    schema = GraphSchema(fields["kind"], "number", properties, fields["edge_key"])
    schema.make_options("default", create=False)  # Checks the kind and the types.
    directories = tuple(fields["partitions"])
    if not directories or len(directories) != fields["partition_count"]:
        raise ValueError(f"partition_count is {fields['partition_count']!r}, but partitions has "
                         f"{len(directories)} entries")
    for index, directory in enumerate(directories):
        match = PARTITION_NAME.fullmatch(directory)
        if not match or int(match["index"]) != index:
            raise ValueError(f"partition {index} has the directory {directory!r}")
    return Manifest(fields["job"], schema, directories)
