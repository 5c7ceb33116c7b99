"""Times the Python package beside C++, C and SciPy, in microseconds for a call.

It ends with the geometric mean and the range of each ratio over all graphs.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from statistics import geometric_mean
from typing import Any

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

import tilegraph
from edge_files import hash_ids, make_parser, read_edges, write_edges

Timed = tuple[Callable[[Any], object], Sequence[Any]]
Times = dict[str, dict[str, float]]  # By workload and column.

COLUMNS = ["tilegraph", "tilegraph-c-api", "python", "scipy", "vertex-list"]
TIME_RATIOS = [("vertex-list", "tilegraph"), ("tilegraph", "tilegraph-c-api"),
               ("tilegraph", "python"), ("tilegraph", "scipy"), ("python", "scipy")]


def measure_in_turns(lanes: Sequence[Timed], seconds: float) -> list[float]:
    """Returns each lane's mean microseconds for a call, over its inputs in their order."""
    count, step = 0, 1
    elapsed = [0.0] * len(lanes)
    while max(elapsed) < seconds:
        for index, (call, inputs) in enumerate(lanes):
            chunk = [inputs[i % len(inputs)] for i in range(count, count + step)]
            start = time.perf_counter()
            for item in chunk:
                call(item)
            elapsed[index] += time.perf_counter() - start
        count += step
        step = count // 4 + 1
    return [total / count * 1e6 for total in elapsed]


def define_workloads(graph: tilegraph.Graph) -> dict[str, tuple[Timed, Timed | None]]:
    """Returns each workload of tilegraph-bench for the package, and for SciPy if it has one."""
    matrix, ids = graph.to_scipy()
    rows = np.random.default_rng(1).choice(np.flatnonzero(np.diff(matrix.indptr)), (1024, 1024))
    batches = list(ids[rows])
    vertices = ids[rows].ravel().tolist()
    for batch in 2 * list(np.array_split(ids, len(ids) // 1024 + 1)):  # Fills the cache.
        graph.multi_get_neighbors(batch)
        if graph.kind == "directed":
            graph.multi_get_neighbors(batch, direction="in")
    return {
        "neighbors-batch": ((graph.multi_get_neighbors, batches), (matrix.__getitem__, list(rows))),
        "two-hops": ((lambda vertex: graph.find_neighborhood(vertex, 2), vertices), None),
        "shortest-path": ((lambda pair: graph.find_shortest_path(*pair),
                           list(zip(vertices[::2], vertices[1::2]))), None),
        "sample": ((lambda batch: graph.sample_subgraph(batch, [15, 10], seed=1), batches), None),
        "breadth-first": (
            (graph.find_levels, vertices),
            (lambda row: breadth_first_order(matrix, row, return_predecessors=False),
             list(rows[0]))),
        "neighbors": ((graph.get_neighbors, vertices), None),
    }


def measure_graph(edges: Any, undirected: bool, bench: str, seconds: float) -> Times:
    times: Times = {}
    with tempfile.TemporaryDirectory() as directory:
        with tilegraph.open(f"{directory}/db", create=True, cache_bytes=4 << 30) as db:
            graph = db.create_graph("g", kind="undirected" if undirected else "directed")
            graph.load_edges(edges)
            for name, pair in define_workloads(graph).items():
                lanes = [timed for timed in pair if timed is not None]
                times[name] = dict(zip(("python", "scipy"), measure_in_turns(lanes, seconds)))
        write_edges(edges, f"{directory}/edges.txt")
        for row in json.loads(subprocess.check_output(
                [bench, f"{directory}/edges.txt", "--json", "--format", "edges", "--stores",
                 "tilegraph,vertex-list", "--workloads", ",".join(times), "--seconds",
                 str(2 * seconds)] + ["--undirected"] * undirected)):
            times[row["workload"]][row["store"]] = 1e6 / row["ops_per_s"]
    return times


def print_times(title: str, times: Times) -> None:
    print(f"{title}\n{'':16}" + "".join(f"{column:>16}" for column in COLUMNS))
    for name, row in times.items():
        cells = (f"{row[column]:.2f}" if column in row else "-" for column in COLUMNS)
        print(f"{name:16}" + "".join(f"{cell:>16}" for cell in cells), flush=True)


def print_summary(title: str, graphs: list[Times]) -> None:
    print(title)
    for name, row in graphs[0].items():
        for first, second in TIME_RATIOS:
            if first in row and second in row:
                ratios = [times[name][first] / times[name][second] for times in graphs]
                print(f"{name:16}{first + ' / ' + second:30}{geometric_mean(ratios):8.2f}"
                      f"  ({min(ratios):.2f} to {max(ratios):.2f})")
    extra = [times["neighbors"]["python"] - times["neighbors"]["tilegraph"] for times in graphs]
    print(f"{'neighbors':16}{'python - tilegraph, mean':30}{np.mean(extra):8.2f}"
          f"  ({min(extra):.2f} to {max(extra):.2f})")


def main() -> None:
    parser = make_parser(__doc__, file_count="+")
    parser.add_argument("--directed", nargs="+", default=[], metavar="FILE",
                        help="further files, to which --undirected does not apply")
    parser.add_argument("--hashed", action="store_true", help="replace each id by a 64-bit hash")
    parser.add_argument("--bench", default="build/tilegraph-bench", help="the C++ benchmark")
    parser.add_argument("--seconds", type=float, default=2, help="for each measurement")
    arguments = parser.parse_args()
    graphs = []
    for path in arguments.file + arguments.directed:
        edges = hash_ids(read_edges(path)) if arguments.hashed else read_edges(path)
        undirected = arguments.undirected and path in arguments.file
        graphs.append(measure_graph(edges, undirected, arguments.bench, arguments.seconds))
        print_times(path, graphs[-1])
    print_summary("ratios of times", graphs)


if __name__ == "__main__":
    main()
