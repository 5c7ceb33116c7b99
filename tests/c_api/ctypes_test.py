"""Drives the C API from Python, beside a set of edges. Usage: ctypes_test.py LIBRARY"""

import ctypes
import random
import sys
import tempfile
import unittest
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_ubyte, c_uint64, c_void_p

OUT, IN = 0, 1
ADD, REMOVE = 0, 1


class Edge(ctypes.Structure):
    _fields_ = [("source", c_uint64), ("target", c_uint64)]


class TilegraphError(Exception):
    pass


library = ctypes.CDLL(sys.argv.pop(1))


def bind(name, result, *arguments):
    function = getattr(library, "tilegraph_" + name)
    function.restype, function.argtypes = result, arguments
    return function


def bind_checked(name, result, *arguments):
    """Binds a function whose last argument is errptr."""
    function = bind(name, result, *arguments, POINTER(c_void_p))

    def call(*values):
        error = c_void_p()
        value = function(*values, byref(error))
        if error:
            message = ctypes.string_at(error).decode()
            free(error)
            raise TilegraphError(message)
        return value

    return call


free = bind("free", None, c_void_p)
store_open = bind_checked("store_open", c_void_p, c_char_p, c_char_p)
store_close = bind_checked("store_close", None, c_void_p)
graph_open = bind_checked("graph_open", c_void_p, c_void_p, c_char_p, c_char_p)
graph_close = bind("graph_close", None, c_void_p)
write = bind_checked("write", None, c_void_p, c_void_p, c_int, POINTER(Edge), c_size_t)
has_edge = bind_checked("has_edge", c_ubyte, c_void_p, c_void_p, c_uint64, c_uint64)
neighbors = bind_checked("neighbors", POINTER(c_uint64), c_void_p, c_void_p, c_uint64, c_int,
                         c_uint64, c_size_t, POINTER(c_size_t))
cursor_open = bind_checked("edge_cursor_open", c_void_p, c_void_p, c_void_p, c_char_p)
cursor_next = bind_checked("edge_cursor_next", c_size_t, c_void_p, POINTER(POINTER(Edge)))
cursor_close = bind("edge_cursor_close", None, c_void_p)
loader_open = bind_checked("loader_open", c_void_p, c_void_p, c_char_p, c_char_p)
loader_add = bind_checked("loader_add", None, c_void_p, POINTER(Edge), c_size_t)
loader_finish = bind_checked("loader_finish", c_uint64, c_void_p)
loader_close = bind("loader_close", None, c_void_p)
repack = bind_checked("repack", None, c_void_p, c_void_p, c_char_p)


def edge_array(edges):
    return (Edge * len(edges))(*edges), len(edges)


def all_neighbors(graph, vertex, direction):
    count = c_size_t()
    array = neighbors(graph, None, vertex, direction, 0, sys.maxsize, byref(count))
    found = array[:count.value]
    free(array)
    return found


def all_edges(graph):
    cursor, page, found = cursor_open(graph, None, None), POINTER(Edge)(), []
    while count := cursor_next(cursor, byref(page)):
        found += [(edge.source, edge.target) for edge in page[:count]]
    cursor_close(cursor)
    return found


class CtypesTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = (folder.name + "/db").encode()

    def test_load_change_repack_and_reopen(self):
        draw = random.Random(1)
        ids = list(range(200)) + [2**63, 2**64 - 1]
        loaded, added, removed = (
            [(draw.choice(ids), draw.choice(ids)) for _ in range(5000)] for _ in range(3))
        edges = sorted(set(loaded + added) - set(removed))

        store = store_open(self.path, b"create_if_missing=true")
        loader = loader_open(store, b"links", b"create_if_missing=true")
        loader_add(loader, *edge_array(loaded))
        self.assertEqual(loader_finish(loader), len(set(loaded)))
        loader_close(loader)
        graph = graph_open(store, b"links", None)
        write(graph, None, ADD, *edge_array(added))
        write(graph, None, REMOVE, *edge_array(removed))
        repack(graph, None, b"tile_arcs=1000")
        graph_close(graph)
        store_close(store)

        store = store_open(self.path, b"read_only=true")
        graph = graph_open(store, b"links", None)
        self.assertEqual(all_edges(graph), edges)
        for vertex in ids:
            self.assertEqual(all_neighbors(graph, vertex, OUT),
                             [v for u, v in edges if u == vertex])
            self.assertEqual(all_neighbors(graph, vertex, IN), [u for u, v in edges if v == vertex])
        self.assertTrue(has_edge(graph, None, *edges[0]))
        self.assertFalse(has_edge(graph, None, *removed[0]))
        with self.assertRaisesRegex(TilegraphError, "read.only"):
            write(graph, None, ADD, *edge_array(removed))
        graph_close(graph)
        store_close(store)

    def test_error_names_the_cause(self):
        with self.assertRaisesRegex(TilegraphError, "unknown option \"colour\""):
            store_open(self.path, b"colour=red")


if __name__ == "__main__":
    unittest.main()
