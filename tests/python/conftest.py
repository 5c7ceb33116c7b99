from collections.abc import Iterator
from pathlib import Path

import pytest

import tilegraph


@pytest.fixture
def db(tmp_path: Path) -> Iterator[tilegraph.Database]:
    with tilegraph.open(tmp_path / "db", create=True) as database:
        yield database
