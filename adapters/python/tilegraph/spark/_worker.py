"""Removes two fixed costs from the later tasks of a Python worker that Spark reuses."""

import functools
import gc
import sys
import zipimport


def reduce_task_overhead() -> None:
    # Each task calls importlib.invalidate_caches(). Before Python 3.13, that reads the directory of
    # pyspark.zip again for each of its packages, in about 0.15 s. Imports recreate these entries.
    for path, finder in list(sys.path_importer_cache.items()):
        if isinstance(finder, zipimport.zipimporter):
            del sys.path_importer_cache[path]
    _freeze_modules_once()


@functools.cache
def _freeze_modules_once() -> None:
    # Each task ends with gc.collect(), which spends about 0.05 s on the imported modules.
    gc.collect()
    gc.freeze()
