"""Reads each text of a JSON list as rcl does, or as PyYAML does. A refusal gives null."""

import ctypes as c
import json
import math
import sys
import tempfile
from typing import Any

import yaml


def array_of(item: Any) -> Any:
    fields = [("values", c.POINTER(item)), ("size", c.c_size_t)]
    return c.POINTER(type("Array", (c.Structure,), {"_fields_": fields}))


class Strings(c.Structure):
    _fields_ = (("size", c.c_size_t), ("values", c.POINTER(c.c_char_p)))


class Variant(c.Structure):
    _fields_ = (
        ("bool", c.POINTER(c.c_bool)),
        ("integer", c.POINTER(c.c_int64)),
        ("double", c.POINTER(c.c_double)),
        ("string", c.c_char_p),
        ("bytes", c.c_void_p),
        ("bools", array_of(c.c_bool)),
        ("integers", array_of(c.c_int64)),
        ("doubles", array_of(c.c_double)),
        ("strings", c.POINTER(Strings)),
    )


def table_of(item: Any) -> Any:
    fields = [("names", c.POINTER(c.c_char_p)), ("items", c.POINTER(item))]
    sizes = [("size", c.c_size_t), ("capacity", c.c_size_t)]
    return type("Table", (c.Structure,), {"_fields_": [*fields, *sizes]})


class Allocator(c.Structure):
    _fields_ = (("words", c.c_void_p * 5),)


def values_in(variant: Variant) -> list[Any]:
    """List what a parameter holds: one value for each type that the file has given it."""
    single = [it[0] for it in (variant.bool, variant.integer, variant.double) if it]
    lists = (variant.bools, variant.integers, variant.doubles, variant.strings)
    text = [] if variant.string is None else [variant.string]
    return [*single, *text, *(it[0].values[: it[0].size] for it in lists if it)]


def read_with_rcl(texts: list[str]) -> list[Any]:
    rcl = c.CDLL("librcl_yaml_param_parser.so")
    rcl.rcutils_get_default_allocator.restype = Allocator
    rcl.rcl_yaml_node_struct_init.restype = c.POINTER(table_of(table_of(Variant)))
    rcl.rcl_parse_yaml_file.restype = c.c_bool

    def read(text: str) -> Any:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            nodes = rcl.rcl_yaml_node_struct_init(rcl.rcutils_get_default_allocator())
            is_read = rcl.rcl_parse_yaml_file(file.name.encode(), nodes)
        rcl.rcutils_reset_error()
        if not is_read:
            return None
        return [
            [nodes[0].names[n], node.names[p], values_in(node.items[p])]
            for n, node in enumerate(nodes[0].items[: nodes[0].size])
            for p in range(node.size)
        ]

    return [read(text) for text in texts]


class Loader(yaml.SafeLoader):
    """Keeps keys and dates as they are written, since no format has a use for another type."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        self.flatten_mapping(node)
        for key, _ in node.value:
            self.construct_object(key)
        return {self.construct_scalar(k): self.construct_object(v, True) for k, v in node.value}


Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_scalar)


def read_with_pyyaml(text: str) -> Any:
    try:
        return [yaml.load(text, Loader)]
    except (yaml.YAMLError, ValueError, KeyError, IndexError):
        return None


def for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [for_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"not finite": json.dumps(value)}
    return value.decode() if isinstance(value, bytes) else value


given = json.load(sys.stdin)
answers = read_with_rcl(given) if sys.argv[1] == "rcl" else [read_with_pyyaml(it) for it in given]
json.dump(for_json(answers), sys.stdout)
