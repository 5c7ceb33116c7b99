"""What the comparison scripts share: their input."""

import argparse
from typing import Any

import numpy as np
import pyarrow.csv


def make_parser(description: str | None, file_count: str | None = None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("file", nargs=file_count, help="lines of two numbers with a space between "
                        "them, or generated:N for a random graph of N edges")
    parser.add_argument("--undirected", action="store_true")
    return parser


def generate_edges(edge_count: int) -> Any:
    """Sources are uniform among n vertices, and targets at n * u**3 for a uniform u."""
    random = np.random.default_rng(1)
    vertex_count = edge_count // 10 + 1
    return pyarrow.table({
        "source": random.integers(0, vertex_count, edge_count, dtype=np.uint64),
        "target": (vertex_count * random.random(edge_count) ** 3).astype(np.uint64)})


def hash_ids(edges: Any) -> Any:
    """Applies the finaliser of SplitMix64, which is a bijection, to each id."""
    def mix_bits(ids: Any) -> Any:
        ids = (ids ^ ids >> 30) * np.uint64(0xBF58476D1CE4E5B9)
        ids = (ids ^ ids >> 27) * np.uint64(0x94D049BB133111EB)
        return ids ^ ids >> 31

    return pyarrow.table({name: mix_bits(edges[name].to_numpy()) for name in edges.column_names})


def read_edges(path: str) -> Any:
    if path.startswith("generated:"):
        return generate_edges(int(path.partition(":")[2]))
    types = {"source": pyarrow.uint64(), "target": pyarrow.uint64()}
    return pyarrow.csv.read_csv(
        path, pyarrow.csv.ReadOptions(column_names=list(types)),
        pyarrow.csv.ParseOptions(delimiter=" "), pyarrow.csv.ConvertOptions(column_types=types))


def write_edges(edges: Any, path: str) -> None:
    pyarrow.csv.write_csv(
        edges, path, pyarrow.csv.WriteOptions(include_header=False, delimiter=" "))
