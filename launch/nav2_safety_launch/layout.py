"""Where a robot in a namespace has its diagnostics and its tf."""

from launch import LaunchContext

from .arguments import flag, text
from .parameters import Settings

Remappings = list[tuple[str, str]]

_DIAGNOSTICS = ["diagnostics", "diagnostics_agg", "diagnostics_toplevel_state"]
_TF = ["tf", "tf_static"]


def own_remaps(context: LaunchContext) -> Remappings:
    tf = [(name, f"/{name}") for name in _TF] if flag(context, "global_tf") else []
    return [*_diagnostics(context), *tf]


def nav2_remaps(context: LaunchContext) -> Remappings:
    """nav2_bringup moves /tf into the namespace, and only an earlier rule can leave it in place."""
    tf = [(f"/{name}", f"/{name}") for name in _TF] if flag(context, "global_tf") else []
    return [*_diagnostics(context), *tf]


def monitor_frames(context: LaunchContext) -> list[Settings]:
    """An including file may have a frame_prefix for itself, so it counts only with global_tf."""
    prefix = text(context, "frame_prefix") if flag(context, "global_tf") else ""
    return [{"monitor_frame_prefix": prefix}] if prefix else []


def _diagnostics(context: LaunchContext) -> Remappings:
    is_namespaced = flag(context, "namespaced_diagnostics")
    return [(f"/{name}", name) for name in _DIAGNOSTICS] if is_namespaced else []
