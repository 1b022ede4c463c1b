"""Finds a node's settings in parameter files, so that everything launched agrees with it."""

import re
from collections.abc import Iterator
from typing import Any

from .yaml_file import Document, read_document

Settings = dict[str, Any]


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


def layered_settings(paths: list[str], node: str, namespace: str) -> Settings:
    """Merge a node's settings from several files; the last one wins."""
    settings: Settings = {}
    for path in paths:
        settings |= settings_for(read_document(path), node, namespace)
    return settings


def with_section(paths: list[str], node: str, namespace: str) -> list[str]:
    """Keep the files that say something to this node. It would refuse the others."""
    return [path for path in paths if sections_for(read_document(path), node, namespace)]


def is_off(settings: Settings, name: str) -> bool:
    """Tell whether a switch that defaults to true is set false, in any of ROS's spellings."""
    return settings.get(name) in (False, "n", "N")


def without_nodes(document: Document, nodes: list[str]) -> Document:
    """Drop the sections that name one of these nodes, in whatever namespace."""
    kept: Document = {}
    for key, value in document.items():
        if key == "ros__parameters" or not isinstance(value, dict):
            kept[key] = value
        elif key.strip("/").split("/")[-1] not in nodes and (rest := without_nodes(value, nodes)):
            kept[key] = rest
    return kept


def _sections(document: Document, prefix: str) -> Iterator[tuple[str, Settings]]:
    for key, value in document.items():
        if not isinstance(value, dict):
            continue
        if key == "ros__parameters":
            yield prefix, value
        else:
            yield from _sections(value, f"{prefix}/{key.strip('/')}")


def _matches(pattern: str, name: str) -> bool:
    wildcards = {"**": "(/[^/]+)*", "*": "/[^/]+"}
    parts = (wildcards.get(part, "/" + re.escape(part)) for part in pattern.split("/") if part)
    return re.fullmatch("".join(parts), name) is not None
