"""Starts the commands of safety-controller as nodes."""

import filecmp
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ament_index_python.packages import get_package_share_path
from launch.logging import launch_config
from launch_ros.actions import Node

from launch import LaunchContext

from .arguments import INPUT_TOPICS, flag, own_text, text
from .layout import monitor_frames, own_remaps
from .parameters import Settings, layered_settings, resolve, with_section
from .presets import preset_files, preset_names, sensor_remaps
from .security import OwnNode
from .wiring import GATE_OUTPUT, base_topic
from .yaml_file import Document, with_keys_renamed, write_document

PACKAGE = "nav2_safety_controller"
CONTROLLER = "safety_controller"
STANDBY = "safety_controller_standby"
MONITOR = "safety_monitor"
ROBOT_STATE = "robot_state_machine"

_SUPPLIED = {
    ROBOT_STATE: ["require_robot_state", "require_autonomous_mode"],
    MONITOR: ["require_safety_heartbeat", "require_warning_heartbeat"],
}


def config_folder() -> Path:
    return Path(get_package_share_path(PACKAGE)) / "config"


def distro() -> str:
    return os.environ.get("ROS_DISTRO", "")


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
    return OwnNode(
        context,
        package=PACKAGE,
        executable="safety-controller",
        name=name,
        exec_name=name,
        namespace=text(context, "namespace") or None,
        prefix=prefix,
        arguments=command,
        ros_arguments=["--log-level", text(context, "log_level")],
        parameters=[*parameters, {"use_sim_time": flag(context, "use_sim_time")}],
        remappings=[*remappings, *own_remaps(context)],
        respawn=flag(context, "respawn"),
        respawn_delay=1.0,
        output="screen",
    )


def chosen_presets(context: LaunchContext) -> list[str]:
    names = preset_names(own_text(context, "safety_preset", "robot"))
    return preset_files(config_folder() / "robots", names, distro())


def parameter_layers(presets: list[str], own_file: str, suppliers: list[str]) -> list[str]:
    """List the parameter files from the bottom up: the presets, then the user's.

    Presets make the four inputs optional. Those that our `suppliers` publish are required again.
    """
    files = list(presets)
    required = {name: True for supplier in suppliers for name in _SUPPLIED[supplier]}
    if files and required:
        document = {f"/**/{CONTROLLER}": {"ros__parameters": required}}
        files.append(write_document(document, scratch_folder() / "supplied_inputs.yaml"))
    return [*files, own_file] if own_file else files


def parameter_file(context: LaunchContext, path: str, nodes: list[str]) -> str:
    """Make the sections under these bare node names fit our namespace, in a copy if need be."""
    moved = with_keys_renamed(path, {node: f"/**/{node}" for node in nodes})
    if moved is None or full_namespace(context) == "/":
        return path
    copy = scratch_folder() / Path(path).name
    copy.write_text(moved, encoding="utf-8")
    return str(copy)


def controller_nodes(context: LaunchContext, paths: list[str], overrides: Settings) -> list[Node]:
    """Start the controller and, unless declined, a standby one priority below it."""
    files = [parameter_file(context, path, [CONTROLLER, STANDBY]) for path in paths]
    replicas = {CONTROLLER: overrides}
    settings = layered_settings(paths, CONTROLLER, full_namespace(context))
    # A controller that does not enforce is no replica, so a second one would only record twice.
    if flag(context, "standby") and {**settings, **overrides}.get("enforce", True):
        replicas[STANDBY] = {**overrides, "priority": int(settings.get("priority", 0)) - 1}
    prefix = _realtime_prefix(text(context, "realtime_priority"))
    return [
        command_node(context, ["run"], name, [*files, settings], prefix=prefix)
        for name, settings in replicas.items()
    ]


def supplier_nodes(
    context: LaunchContext,
    suppliers: list[str],
    paths: list[str],
    controller: Settings,
    nav2: Document,
) -> list[Node]:
    """Start the monitor and robot-state in one process, on the topics of this controller."""
    remappings = [(old, controller[key]) for key, old in INPUT_TOPICS.items() if key in controller]
    # The default monitor file expects odometry only while the base is being commanded.
    remappings.append((GATE_OUTPUT, base_topic(controller)))
    if MONITOR in suppliers and _is_default_monitor(text(context, "monitor_config")):
        remappings += sensor_remaps(paths, nav2, full_namespace(context))

    def files_of(name: str) -> list[str]:
        its_paths = with_section(paths, name, full_namespace(context))
        return [parameter_file(context, path, [name]) for path in its_paths]

    if MONITOR in suppliers:
        name, command = MONITOR, ["monitor", "--config", text(context, "monitor_config")]
        if ROBOT_STATE in suppliers:
            command += ["--robot-state"]
            command += [f"--robot-state-params={file}" for file in files_of(ROBOT_STATE)]
    elif ROBOT_STATE in suppliers:
        name, command = ROBOT_STATE, ["robot-state"]
    else:
        return []
    frames = monitor_frames(context) if name == MONITOR else []
    return [command_node(context, command, name, [*files_of(name), *frames], remappings)]


def _is_default_monitor(path: str) -> bool:
    return os.path.isfile(path) and filecmp.cmp(path, config_folder() / "monitor.yaml")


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
