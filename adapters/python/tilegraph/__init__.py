"""Compressed graphs in RocksDB, with NumPy arrays and Arrow tables going in and out.

    with tilegraph.open("graph.db", create=True) as db:
        graph = db.create_graph("knows", kind="undirected")
        graph.load_edges({"source": [1, 2], "target": [2, 3]})
        graph.find_shortest_path(1, 3)
"""

from . import spark
from ._native import version as __version__
from .database import Database, Snapshot, open
from .errors import (
    BusyError,
    ClosedError,
    CorruptionError,
    Error,
    ForkError,
    IncompleteError,
    InvalidArgumentError,
    NotFoundError,
    NotSupportedError,
    StorageError,
)
from .graph import Graph, LoadSummary
from .partitioned import PartitionedGraph, open_partitioned
from .view import GraphView, Subgraph

__all__ = [
    "BusyError", "ClosedError", "CorruptionError", "Database", "Error", "ForkError", "Graph",
    "GraphView", "IncompleteError", "InvalidArgumentError", "LoadSummary", "NotFoundError",
    "NotSupportedError", "PartitionedGraph", "Snapshot", "StorageError", "Subgraph", "__version__",
    "open", "open_partitioned", "spark",
]
