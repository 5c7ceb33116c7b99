"""The state that a Database shares with its graphs and snapshots."""

from __future__ import annotations

import atexit
import contextlib
import weakref

from . import _native
from .errors import BusyError, ClosedError

_open_connections: weakref.WeakSet[Connection] = weakref.WeakSet()


class Connection:
    """Keeps the database open until close(), or until nothing refers to it."""

    def __init__(self, native: _native.Database) -> None:
        self.native = native
        # A graph is folded in the background only while it has a handle.
        self.handles: dict[str, _native.Graph] = {}
        self.written_names: set[str] = set()
        _open_connections.add(self)

    def close(self) -> None:
        try:
            while self.written_names and self.native.is_usable():
                handle = self.handles.get(self.written_names.pop())
                with contextlib.suppress(BusyError, ClosedError):
                    if handle is not None:
                        handle.fold_if_due()
        finally:
            self.native.close()


@atexit.register
def _close_open_connections() -> None:
    for connection in list(_open_connections):
        connection.native.close()
