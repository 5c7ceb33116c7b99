"""The installed package, and the code in its manual."""

import importlib.metadata
import inspect
import re
from pathlib import Path

import pytest

import tilegraph

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "python.md"


def test_the_manual_prints_what_it_says(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    code = "".join(re.findall(r"^```python\n(.*?)^```", MANUAL.read_text(), flags=re.S | re.M))
    expected = re.findall(r"print\(.*\)  # (.*)", code)
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert expected and capsys.readouterr().out.splitlines() == expected


def test_the_wheel_has_its_own_rocksdb_and_types() -> None:
    files = {str(file) for file in importlib.metadata.files("tilegraph") or []}
    assert {"tilegraph/py.typed", "tilegraph/_native.pyi"} <= files
    assert importlib.metadata.version("tilegraph") == tilegraph.__version__
    mapped = set(re.findall(r"/\S*librocksdb\S*", Path("/proc/self/maps").read_text()))
    assert [Path(path).parent.name for path in mapped] == ["tilegraph.libs"]


def test_every_public_method_has_a_docstring() -> None:
    assert [f"{owner.__name__}.{name}"
            for owner in (tilegraph.Database, tilegraph.Graph, tilegraph.Snapshot)
            for name, member in inspect.getmembers(owner)
            if not name.startswith("_") and not inspect.getdoc(member)] == []
