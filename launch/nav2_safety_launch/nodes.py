"""Starts the commands of safety-controller as nodes."""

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
) -> Node:
    return Node(
        package=PACKAGE,
        executable="safety-controller",
        name=name,
        exec_name=name,
        namespace=text(context, "namespace") or None,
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
    nodes = [command_node(context, ["run"], CONTROLLER, [*files, overrides])]
    if flag(context, "standby"):
        priority = int(settings_for(document, CONTROLLER, namespace).get("priority", 0)) - 1
        nodes.append(
            command_node(context, ["run"], standby, [*files, {**overrides, "priority": priority}])
        )
    return nodes
