"""Partitioned graphs: a manifest, and one database for each partition. See docs/spark.md."""

from .graph import PartitionedGraph, open_partitioned

__all__ = ["PartitionedGraph", "open_partitioned"]
