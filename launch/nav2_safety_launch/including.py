"""Tells an argument that was given to our file from one that an including file has for itself."""

import inspect
from collections.abc import Iterator
from typing import Literal

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from launch import LaunchContext, LaunchDescription

Origin = Literal["given", "passed on", "inherited"]


def origin_of(context: LaunchContext, name: str) -> Origin:
    """Say how an argument came to us. One is passed on by a file that does not declare it."""
    origin: Origin = "given"
    for ancestor in _ancestors():
        if isinstance(ancestor, IncludeLaunchDescription):
            names = (
                normalize_to_list_of_substitutions(key) for key, _ in ancestor.launch_arguments
            )
            if any(perform_substitutions(context, each) == name for each in names):
                return origin
            origin = "passed on"
        elif isinstance(ancestor, LaunchDescription) and _declares(ancestor, name):
            break
    return "inherited"


def _declares(description: LaunchDescription, name: str) -> bool:
    """Look at the top level only. Our own declarations are in a group."""
    return any(
        isinstance(each, DeclareLaunchArgument) and each.name == name
        for each in description.entities
    )


def _ancestors() -> Iterator[object]:
    """List what launch is visiting, innermost first. Only the call stack records that."""
    frame = inspect.currentframe()
    while frame:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            yield frame.f_locals.get("entity")
        frame = frame.f_back
