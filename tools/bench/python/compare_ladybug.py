"""Compares the Python package with LadybugDB: size, load from Parquet, two hops, shortest path.

Both use one thread, and their answers must agree. LadybugDB runs in Node.js, so NODE_PATH must
lead to the npm package @ladybugdb/core.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import tilegraph
from edge_files import make_parser, read_edges


def measure_tilegraph(directory: Path, undirected: bool, pairs: list[Any]) -> dict[str, Any]:
    path = directory / "tilegraph"
    result: dict[str, Any] = {}
    with tilegraph.open(path, create=True) as db:
        graph = db.create_graph("g", kind="undirected" if undirected else "directed")
        start = time.perf_counter()
        graph.load_edges(pq.ParquetFile(directory / "edges.parquet"), threads=1)
        result["load_ms"] = (time.perf_counter() - start) * 1e3
        queries: dict[str, Callable[[int, int], int]] = {
            "empty": lambda source, target: len(graph.find_neighborhood(source, 0)),
            "two_hops": lambda source, target: len(graph.find_neighborhood(source, 2)),
            "shortest_path": lambda source, target: len(
                graph.find_shortest_path(source, target, max_hops=30) or [source]) - 1,
        }
        for name, query in queries.items():
            for _ in range(2):  # The first pass warms the cache.
                start = time.perf_counter()
                result[name] = [query(*pair) for pair in pairs]
                result[f"{name}_ms"] = (time.perf_counter() - start) * 1e3 / len(pairs)
    result["bytes"] = sum(file.stat().st_size for file in path.iterdir())
    return result


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--queries", type=int, default=100)
    arguments = parser.parse_args()
    edges = read_edges(arguments.file)
    ids = np.union1d(edges["source"].to_numpy(), edges["target"].to_numpy())
    pairs = np.random.default_rng(1).choice(ids, (arguments.queries, 2), replace=False).tolist()
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        pq.write_table(edges, directory / "edges.parquet")
        pq.write_table(pa.table({"id": ids}), directory / "vertices.parquet")
        ours = measure_tilegraph(directory, arguments.undirected, pairs)
        job = {"directory": name, "undirected": arguments.undirected,
               "pairs": [[str(vertex) for vertex in pair] for pair in pairs]}
        theirs = json.loads(subprocess.check_output(
            ["node", str(Path(__file__).with_name("ladybug.js"))], input=json.dumps(job).encode()))
    for query in ("two_hops", "shortest_path"):
        if ours[query] != theirs[query]:
            raise SystemExit(f"the answers to {query} differ: {ours[query]} and {theirs[query]}")
    print(f"{'':18}{'tilegraph':>14}{'LadybugDB':>14}{'ratio':>10}")
    for key in ("bytes", "load_ms", "empty_ms", "two_hops_ms", "shortest_path_ms"):
        print(f"{key:18}{ours[key]:14.3f}{theirs[key]:14.3f}{theirs[key] / ours[key]:10.1f}")


if __name__ == "__main__":
    main()
