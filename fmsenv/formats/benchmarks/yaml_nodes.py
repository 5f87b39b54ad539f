"""YAML, loaded safely, as nodes that know whether they were read."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from fmsenv.errors import InstanceError, printable
from fmsenv.shop import limits

_MOST_VALUES = 100_000  # the parser is slow


class Node:
    """A part of the document, which remembers what was asked of it."""

    def __init__(self, value: Any, path: Path, key: str = "") -> None:
        self.value, self.key, self._path = value, key, path
        self.place = f"{path}, {key}" if key else str(path)
        self._children: dict[Any, Node] = {}
        self._is_read = False

    def __getitem__(self, key: Any) -> "Node":
        if key not in self._children:
            value = self.value.get(key) if isinstance(self.value, dict) else None
            self._children[key] = Node(value, self._path, f"{self.key}.{key}".lstrip("."))
        return self._children[key]

    def entries(self) -> list["Node"]:
        listed = self.value if isinstance(self.value, list) else []
        for k, item in enumerate(listed):
            self._children.setdefault(k, Node(item, self._path, f"{self.key}[{k}]"))
        return [self._children[k] for k in range(len(listed))]

    def read(self) -> Any:
        self._is_read = True
        return self.value

    def unread(self) -> Iterator["Node"]:
        """The largest parts of which nothing was read."""
        if self._is_read or self.value in (None, [], {}):
            return
        if not self._has_read() and self.key:
            yield self
        elif isinstance(self.value, dict | list):
            each = self.entries() or [self[key] for key in self.value]
            yield from (node for child in each for node in child.unread())

    def _has_read(self) -> bool:
        return self._is_read or any(child._has_read() for child in self._children.values())


def parse_yaml(text: str, path: Path) -> Any:
    """Aliases are refused: a few of them can stand for more than fits in memory."""
    try:
        depth = 0
        for count, event in enumerate(yaml.parse(text, yaml.SafeLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if isinstance(event, yaml.AliasEvent):
                raise ValueError(f"it has the alias *{event.anchor}. Write its content out")
            if depth > limits.MAX_NESTING or count > _MOST_VALUES:
                raise ValueError("it is nested too deeply, or has too many values")
        return yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError, TypeError, AttributeError, KeyError) as error:
        cause = printable(" ".join(str(error).split())[:300])
        raise InstanceError(f"{path}: cannot be read as YAML: {cause}.") from None


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise ValueError(f"a key is given twice below line {node.start_mark.line}. Keep one")
        return mapping
