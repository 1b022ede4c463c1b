"""Tells an argument that was given to our file from one that an including file has for itself."""

import inspect
from collections.abc import Iterator

from launch.actions import IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from launch import LaunchContext


def is_given(context: LaunchContext, name: str) -> bool:
    """Say whether our file's own include names it. `ros2 launch` makes one of its command line."""
    includes = (each for each in _ancestors() if isinstance(each, IncludeLaunchDescription))
    ours = next(includes, None)
    return ours is not None and any(
        perform_substitutions(context, normalize_to_list_of_substitutions(key)) == name
        for key, _ in ours.launch_arguments
    )


def _ancestors() -> Iterator[object]:
    """List what launch is visiting, innermost first. Only the call stack records that."""
    frame = inspect.currentframe()
    while frame:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            yield frame.f_locals.get("entity")
        frame = frame.f_back
