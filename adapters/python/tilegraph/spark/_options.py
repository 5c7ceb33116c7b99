"""The options of a read or a write, which Spark passes as strings."""

from collections.abc import Mapping
from pathlib import Path

from .._schema import check_choice
from ..errors import InvalidArgumentError
from ..partitioned._file_system import resolve_path


class Options:
    def __init__(self, values: Mapping[str, str], known_names: tuple[str, ...]) -> None:
        self._values = {name.lower(): value for name, value in values.items()}
        for name in self._values:
            if name not in ("path", *known_names) and not name.startswith("tilegraph."):
                raise InvalidArgumentError(
                    f"there is no option {name!r}; the options are {list(known_names)}")

    def get_path(self) -> Path:
        if "path" not in self._values:
            raise InvalidArgumentError("pass the path of the graph to load() or save()")
        return resolve_path(self._values["path"])

    def get_text(self, name: str, default: str) -> str:
        return self._values.get(name, default)

    def get_count(self, name: str, default: int) -> int:
        text = self.get_text(name, str(default))
        if not (text.isascii() and text.isdigit()):
            raise InvalidArgumentError(f"option {name} must be a whole number, not {text!r}")
        return int(text)

    def get_flag(self, name: str) -> bool:
        text = self.get_text(name, "false").lower()
        check_choice(f"option {name}", text, ("true", "false"))
        return text == "true"
