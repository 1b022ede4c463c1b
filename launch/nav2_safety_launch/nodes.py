"""Starts the commands of safety-controller as nodes."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from launch.logging import launch_config
from launch_ros.actions import Node

from launch import LaunchContext

from .arguments import flag, text
from .parameters import (
    Settings,
    read_document,
    resolve,
    settings_for,
    with_any_namespace,
    write_document,
)

PACKAGE = "nav2_safety_controller"
CONTROLLER = "safety_controller"


def scratch_folder() -> Path:
    """Make a folder for generated files. It is beside the launch log, where people can read it."""
    return Path(tempfile.mkdtemp(prefix="safety_", dir=launch_config.log_dir))


def full_namespace(context: LaunchContext) -> str:
    """Put the `namespace` argument under whatever an including file has pushed."""
    pushed = context.launch_configurations.get("ros_namespace", "")
    return resolve(text(context, "namespace"), pushed)


def command_node(
    context: LaunchContext,
    command: list[str],
    name: str,
    parameters: Sequence[str | Settings] = (),
    remappings: Sequence[tuple[str, str]] = (),
    prefix: str | None = None,
) -> Node:
    return Node(
        package=PACKAGE,
        executable="safety-controller",
        name=name,
        exec_name=name,
        namespace=text(context, "namespace") or None,
        prefix=prefix,
        arguments=command,
        ros_arguments=["--log-level", text(context, "log_level")],
        parameters=[*parameters, {"use_sim_time": flag(context, "use_sim_time")}],
        remappings=list(remappings),
        respawn=flag(context, "respawn"),
        respawn_delay=1.0,
        output="screen",
    )


def parameter_file(context: LaunchContext, path: str, nodes: list[str]) -> str:
    """Return the file itself where possible, so that errors name the user's own lines."""
    document = read_document(path)
    moved = with_any_namespace(document, nodes)
    if moved == document or full_namespace(context) == "/":
        return path
    return write_document(moved, scratch_folder() / Path(path).name)


def controller_nodes(context: LaunchContext, path: str, overrides: Settings) -> list[Node]:
    """Start the controller and, unless declined, a standby one priority below it."""
    standby = f"{CONTROLLER}_standby"
    namespace = full_namespace(context)
    document = read_document(path) if path else {}
    files = [parameter_file(context, path, [CONTROLLER, standby])] if path else []
    replicas = {CONTROLLER: overrides}
    if flag(context, "standby"):
        priority = int(settings_for(document, CONTROLLER, namespace).get("priority", 0))
        replicas[standby] = {**overrides, "priority": priority - 1}
    prefix = _realtime_prefix(text(context, "realtime_priority"))
    return [
        command_node(context, ["run"], name, [*files, settings], prefix=prefix)
        for name, settings in replicas.items()
    ]


def _realtime_prefix(priority: str) -> str | None:
    """Try it first: a controller that is refused its priority would respawn for ever."""
    if priority == "0":
        return None
    command = ["chrt", "--fifo", priority]
    trial = subprocess.run([*command, "true"], capture_output=True, text=True)
    if trial.returncode != 0:
        raise ValueError(
            f"realtime_priority {priority}: {trial.stderr.strip()}. "
            "It must be 1 to 99, and within this user's rtprio limit (ulimit -r)"
        )
    return " ".join(command)
