"""Runs an unchanged Oxigraph with and without libtilegraph-preload.so, and back out.

Usage: oxigraph_test.py BUILD_FOLDER, with a Python that has conda-forge's pyoxigraph.
"""

import json
import os
import pathlib
import random
import subprocess
import sys
import tempfile
import unittest

QUERIES = [
    "SELECT ?s ?p ?o { ?s ?p ?o }",
    "SELECT ?o { <http://example.org/7> ?p ?o }",
    "SELECT ?s ?p { ?s ?p <http://example.org/3> }",
    "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "SELECT ?c { <http://example.org/5> <http://example.org/p0> ?b . ?b ?p ?c }",
    "SELECT ?s ?age { ?s <http://example.org/age> ?age FILTER(?age > 80) }",
]

# The host: it does what its arguments say, and prints a digest of each query's answers.
HOST = """
import hashlib, json, sys
import pyoxigraph as ox
action, folder, triples, queries = sys.argv[1:]
store = ox.Store.read_only(folder) if action == "read" else ox.Store(folder)
if action == "bulk":
    store.bulk_load(path=triples, format=ox.RdfFormat.N_TRIPLES)
elif action == "load":
    store.load(path=triples, format=ox.RdfFormat.N_TRIPLES)
    store.update("DELETE WHERE { <http://example.org/9> ?p ?o }")
if action in ("load", "optimize"):
    store.flush()
    store.optimize()
for query in json.loads(queries):
    rows = sorted(" ".join(map(str, row)) for row in store.query(query))
    print(len(rows), hashlib.sha256("\\n".join(rows).encode()).hexdigest())
"""


def write_triples(path):
    draw = random.Random(1)
    with open(path, "w") as out:
        for subject in range(1500):
            name = f"<http://example.org/{subject}>"
            age = f'"{draw.randrange(100)}"^^<http://www.w3.org/2001/XMLSchema#integer>'
            print(name, "<http://example.org/age>", age, ".", file=out)
            print(name, f'<http://example.org/name> "Person number {subject}"@en .', file=out)
            for _ in range(draw.randrange(40)):
                target = draw.randrange(1 + draw.randrange(1500))
                print(name, f"<http://example.org/p{draw.randrange(3)}>",
                      f"<http://example.org/{target}> .", file=out)


class OxigraphTest(unittest.TestCase):
    build = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        write_triples(self.folder / "triples.nt")

    def start_host(self, action, name, library=None):
        preload = {"LD_PRELOAD": str(self.build / library)} if library else {}
        return subprocess.run(
            [sys.executable, "-c", HOST, action, self.folder / name, self.folder / "triples.nt",
             json.dumps(QUERIES)], env=os.environ | preload, capture_output=True, text=True)

    def host(self, action, name, library=None):
        done = self.start_host(action, name, library)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stdout, r"(?m)^0 ", "a query has no answers")
        return done.stdout

    def tool(self, verb, name, *flags):
        return subprocess.check_output([self.build / "tilegraph", verb, self.folder / name, *flags])

    def size(self, name):
        return sum(file.stat().st_size for file in (self.folder / name).glob("*.sst"))

    def test_shrinks_with_the_same_answers_and_goes_back(self):
        answers = self.host("load", "stock")
        self.assertEqual(self.host("load", "ours", "libtilegraph-preload.so"), answers)
        self.assertLess(self.size("ours"), self.size("stock") / 4)
        self.assertEqual(self.host("read", "ours", "libtilegraph-preload.so"), answers)
        self.assertEqual(self.host("read", "ours", "libtilegraph.so"), answers)

        refused = self.start_host("read", "ours")
        self.assertNotEqual(refused.returncode, 0)
        self.assertIn("tilegraph", refused.stderr)
        for method in ("zstd", "tilegraph", "lz4"):
            self.tool("recompress", "ours", "--with", method)
            if method != "tilegraph":
                self.assertEqual(self.host("optimize", "ours"), answers)

    def test_bulk_loader_writes_our_blocks(self):
        answers = self.host("bulk", "stock")
        self.assertEqual(self.host("bulk", "ours", "libtilegraph-preload.so"), answers)
        self.assertLess(self.size("ours"), self.size("stock") / 4)

    def test_estimate_is_what_recompress_gives(self):
        answers = self.host("load", "stock")
        estimate = json.loads(self.tool("estimate", "stock", "--json"))
        self.assertEqual(estimate["sst_bytes"], self.size("stock"))
        for method in ("zstd", "tilegraph"):
            self.tool("recompress", "stock", "--with", method)
            self.assertAlmostEqual(estimate[method + "_bytes"] / self.size("stock"), 1, delta=0.15)
        self.assertEqual(self.host("optimize", "stock", "libtilegraph-preload.so"), answers)


if __name__ == "__main__":
    OxigraphTest.build = pathlib.Path(sys.argv.pop(1)).resolve()
    unittest.main()
