#!/usr/bin/env python3
"""Draws the README's chart from the table of sizes in docs/benchmarks.md.

    tools/size_chart.py > docs/sizes.svg
"""

from pathlib import Path
from statistics import geometric_mean

BENCHMARKS = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"

OURS = "#1f6fb2"
THEIRS = "#a9b1b9"

# The table's column, and the label and colour of its bar.
BARS = [
    ("edge keys, LZ4", "RocksDB, one key per edge, LZ4", THEIRS),
    ("vertex lists, zstd", "RocksDB, one list per vertex, zstd", THEIRS),
    ("Zuckerli", "Zuckerli (read-only) *", THEIRS),
    ("tilegraph", "tilegraph's tiles", OURS),
    ("with `--reorder`", "tilegraph's tiles, with --reorder", OURS),
]

WIDTH = 720
MARGIN = 12
BARS_LEFT = 240
BARS_TOP = 36
LONGEST_BAR = 425
ROW_HEIGHT = 23
BAR_HEIGHT = 17


def read_sizes() -> tuple[list[dict[str, str]], dict[str, str]]:
    """Returns the rows of the graphs and the row of their means, each by column."""
    section = BENCHMARKS.read_text(encoding="utf-8").partition("\n## Size\n")[2]
    table = next(part for part in section.split("\n\n") if part.startswith("|"))
    header, _, *rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines()]
    *graphs, means = [dict(zip(header, row)) for row in rows]
    return graphs, means


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{attributes}>{words}</text>'


def footnote(graphs: list[dict[str, str]]) -> str:
    """One graph spoils Zuckerli's mean, so the chart also gives the means of the others."""
    others = sorted(graphs, key=lambda graph: float(graph["Zuckerli"]))[:-1]
    theirs, ours = (geometric_mean(float(graph[column]) for graph in others)
                    for column in ("Zuckerli", "tilegraph"))
    return ("* Not reordered, and its offsets are not counted. Without its worst graph, "
            f"it takes {theirs:.1f} bits and tilegraph {ours:.1f}.")


def draw() -> str:
    graphs, means = read_sizes()
    scale = LONGEST_BAR / max(float(means[column]) for column, _, _ in BARS)
    height = BARS_TOP + ROW_HEIGHT * (len(BARS) + 1)
    title = f"Bits for each stored direction of an edge (geometric mean of {len(graphs)} graphs)"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        text(MARGIN, 22, title, ' font-size="14" font-weight="bold"'),
    ]
    for row, (column, label, colour) in enumerate(BARS):
        bits = float(means[column])
        top = BARS_TOP + row * ROW_HEIGHT
        baseline = top + BAR_HEIGHT - 4
        lines += [
            text(BARS_LEFT - 8, baseline, label, ' text-anchor="end"'),
            f'<rect x="{BARS_LEFT}" y="{top}" width="{bits * scale:.0f}" height="{BAR_HEIGHT}" '
            f'fill="{colour}"/>',
            text(BARS_LEFT + bits * scale + 6, baseline, f"{bits:.1f}"),
        ]
    lines += [text(MARGIN, height - 8, footnote(graphs), ' font-size="11" fill="#555"'), "</svg>"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(draw(), end="")
