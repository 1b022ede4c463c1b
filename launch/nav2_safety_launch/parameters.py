"""Reads ROS parameter files, so that everything launched agrees with the controller."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

Document = dict[str, Any]
Settings = dict[str, Any]


def read_document(path: str) -> Document:
    """Parse a parameter file, in any encoding that the controller accepts."""
    try:
        data = Path(path).read_bytes()
        try:
            document = yaml.safe_load(data)
        except yaml.reader.ReaderError:
            document = yaml.safe_load(data.decode("cp1252", errors="replace"))
    except (OSError, yaml.YAMLError) as error:
        raise ValueError(f"cannot read the parameter file {path}: {error}") from None
    if not isinstance(document, dict):
        raise ValueError(f"{path}: expected node names at the top level")
    return document


def write_document(document: Document, path: Path) -> str:
    path.write_text(yaml.safe_dump(document, sort_keys=False))
    return str(path)


def resolve(name: str, namespace: str) -> str:
    """Make a node or topic name absolute."""
    if name.startswith("/"):
        return name
    return "/" + f"{namespace}/{name}".strip("/").replace("//", "/")


def sections_for(document: Document, node: str, namespace: str) -> list[Settings]:
    """List a node's blocks in file order. As in nav2_bringup, its bare name fits any namespace."""
    names = {resolve(node, namespace), resolve(node, "")}
    return [
        block
        for pattern, block in _sections(document, "")
        if any(_matches(pattern, name) for name in names)
    ]


def settings_for(document: Document, node: str, namespace: str) -> Settings:
    """Merge a node's blocks; the last one wins."""
    blocks = sections_for(document, node, namespace)
    return {key: value for block in blocks for key, value in block.items()}


def with_any_namespace(document: Document, nodes: list[str]) -> Document:
    """Make the sections under these bare node names apply in every namespace."""
    moved: Document = {}
    for key, value in document.items():
        name = str(key).strip("/")
        # The trailing slash keeps it apart from a `/**/name` section that is there already.
        moved[f"/**/{name}/" if name in nodes else key] = value
    return moved


def _sections(document: Document, prefix: str) -> Iterator[tuple[str, Settings]]:
    for key, value in document.items():
        if not isinstance(value, dict):
            continue
        if key == "ros__parameters":
            yield prefix, value
        else:
            yield from _sections(value, f"{prefix}/{str(key).strip('/')}")


def _matches(pattern: str, name: str) -> bool:
    wildcards = {"**": "(/[^/]+)*", "*": "/[^/]+"}
    parts = (wildcards.get(part, "/" + re.escape(part)) for part in pattern.split("/") if part)
    return re.fullmatch("".join(parts), name) is not None
