"""The package's exceptions. An argument of the wrong type raises TypeError instead."""


class Error(Exception):
    """The base class of all the others."""


class InvalidArgumentError(Error, ValueError):
    """An argument or an input row has a value that is not allowed."""


class NotFoundError(Error, LookupError):
    """A database, a graph or a vertex's name does not exist."""


class NotSupportedError(Error):
    """The graph or the database cannot do this, such as a write to one that is read-only."""


class IncompleteError(Error):
    """The work stopped at a limit, such as max_vertices."""


class BusyError(Error):
    """Other work on the graph, such as a load, has to finish first."""


class CorruptionError(Error):
    """Stored data is damaged."""


class StorageError(Error, OSError):
    """The file system has failed, or another process holds the database's lock."""


class ClosedError(Error, ValueError):
    """The database or the snapshot has been closed."""


class ForkError(Error):
    """A forked child has used its parent's database, or tried to open one for writing."""
