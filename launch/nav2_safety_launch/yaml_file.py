"""Reads and writes YAML as rcl understands it, which is not quite as PyYAML does."""

import codecs
import json
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml

Document = dict[str, Any]

# rcl parses with libyaml, which takes tabs where PyYAML's own parser does not.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CORE = "tag:yaml.org,2002:"
# Counted with aliases expanded, as the controller does.
_MAX_VALUES = 200_000
_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
_LINE = re.compile("[^\r\n\x85\u2028\u2029]*(?:\r\n|.|$)", re.DOTALL)


def read_document(path: str) -> Document:
    """Parse a parameter file. Judging its values is left to the node that they are for."""
    document: Document = {}
    for root in _parse(path)[1]:
        try:
            _merge(document, _value(root, count()))
        except (OverflowError, RecursionError):
            raise ValueError(f"{path}: its aliases expand to too many values") from None
    return document


def write_document(document: Document, path: Path) -> str:
    # A list that stands in two places would be written as an alias, which rcl refuses.
    unshared = json.loads(json.dumps(document))
    path.write_text(yaml.safe_dump(unshared, sort_keys=False))
    return str(path)


def with_keys_renamed(path: str, names: dict[str, str]) -> str | None:
    """Give a file's text with these top-level keys renamed, or None if it has none of them.

    Everything else stays as written and on its line: a stray tag or comment sign in a rule is an
    error that the controller must get to see.
    """
    text, roots = _parse(path)
    keys = [key for root in roots for key, _ in root.value if _name(key) in names]
    lines = _LINE.findall(text)
    for key in reversed(keys):
        start, end = key.start_mark, key.end_mark
        line = lines[start.line]
        lines[start.line] = f'{line[: start.column]}"{names[_name(key)]}"{line[end.column :]}'
    return "".join(lines) if keys else None


def _name(key: yaml.Node) -> str:
    return str(key.value).strip("/")


def _parse(path: str) -> tuple[str, list[yaml.Node]]:
    try:
        text = _decode(Path(path).read_bytes())
        roots = [root for root in yaml.compose_all(text, _LOADER) if root.tag != f"{_CORE}null"]
    except (OSError, UnicodeError, yaml.YAMLError) as error:
        raise ValueError(f"cannot read the parameter file {path}: {error}") from None
    if not all(isinstance(root, yaml.MappingNode) for root in roots):
        raise ValueError(f"{path}: expected node names at the top level")
    return text, roots


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _value(node: yaml.Node, values: Iterator[int]) -> Any:  # noqa: ANN401
    if next(values) > _MAX_VALUES:
        raise OverflowError
    if isinstance(node, yaml.ScalarNode):
        return _scalar(node)
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, values) for item in node.value]
    own: Document = {}
    inherited: Document = {}
    for key, child in node.value:
        value = _value(child, values)
        if key.tag != f"{_CORE}merge":
            _merge(own, {str(key.value): value})
            continue
        for parent in value if isinstance(value, list) else [value]:
            if isinstance(parent, dict):
                inherited = parent | inherited
    return inherited | own


def _scalar(node: yaml.ScalarNode) -> object:
    """Anything but a bool, a number or nothing is text: ROS has no dates, and ignores tags."""
    if not node.style and _EXPONENT.fullmatch(node.value):
        return float(node.value)
    if node.tag.removeprefix(_CORE) in ("bool", "int", "float", "null") and ":" not in node.value:
        try:
            return yaml.constructor.SafeConstructor().construct_document(node)
        except (KeyError, ValueError):
            pass
    return node.value


def _merge(target: Document, source: Document) -> None:
    """Add to a section that is written twice, as rcl does. PyYAML would drop the first."""
    for key, value in source.items():
        if isinstance(value, dict) and isinstance(target.get(key), dict):
            _merge(target[key], value)
        else:
            target[key] = value
