"""SROS 2: the enclave of each process, and the policy for what a launch file starts."""

import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_path
from launch.actions import LogInfo, SetEnvironmentVariable
from launch_ros.actions import Node

from launch import Action, LaunchContext

from .arguments import text

# It wins over --enclave, and also reaches WhilePermitted, which takes no arguments.
OVERRIDE = "ROS_SECURITY_ENCLAVE_OVERRIDE"

# By command: the launch argument, and the enclave in the printed policy.
_ENCLAVES = {
    "run": ("controller_enclave", "/safety_controller"),
    "monitor": ("monitor_enclave", "/safety_monitor"),
    "robot-state": ("robot_state_enclave", "/safety_robot_state"),
    "nav2": ("nav2_enclave", "/nav2"),
}

# The nodes that a process's remappings reach. A standby is started as its leader is.
_NODES = {
    "run": ["safety_controller", "safety_controller_standby"],
    "monitor": ["safety_monitor", "safety_monitor_reactions", "robot_state_machine"],
    "robot-state": ["robot_state_machine"],
}


def enclave_of(context: LaunchContext, command: str) -> str:
    """Take the argument, or else the policy's enclave if the keystore has it. Empty is none."""
    name, usual = _ENCLAVES[command]
    if given := text(context, name):
        return given
    enclave = text(context, "enclave_prefix").rstrip("/") + usual
    keystore = os.environ.get("ROS_SECURITY_KEYSTORE", "")
    is_on = os.environ.get("ROS_SECURITY_ENABLE") == "true"
    return enclave if is_on and Path(f"{keystore}/enclaves{enclave}/cert.pem").is_file() else ""


def in_nav2_enclave(context: LaunchContext) -> list[Action]:
    enclave = enclave_of(context, "nav2")
    return [SetEnvironmentVariable(OVERRIDE, enclave)] if enclave else []


class OwnNode(Node):  # type: ignore[misc]
    """One of our processes, in its enclave. It remembers how it is started."""

    def __init__(self, context: LaunchContext, **settings: Any) -> None:
        if enclave := enclave_of(context, settings["arguments"][0]):
            settings["ros_arguments"] += ["--enclave", enclave]
            settings["additional_env"] = {OVERRIDE: enclave}
        super().__init__(**settings)
        self.settings = settings


def or_their_policy(context: LaunchContext, namespace: str, actions: list[Action]) -> list[Action]:
    """With policy_file, write the policy for these actions in place of starting them."""
    path = text(context, "policy_file")
    if not path:
        return actions
    nodes = [action for action in actions if isinstance(action, OwnNode)]
    program = Path(get_package_share_path("nav2_safety_controller")) / "bin" / "safety-controller"
    command = [str(program), "policy", *_policy_arguments(context, namespace, nodes)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        raise ValueError(result.stderr.strip())
    Path(path).write_text(result.stdout, encoding="utf-8")
    return [LogInfo(msg=f"{result.stderr}Wrote the policy to {path}, and started nothing")]


def _policy_arguments(
    context: LaunchContext, namespace: str, nodes: Sequence[OwnNode]
) -> list[str]:
    # The first of each command: the leader, and not its standby.
    processes = {node.settings["arguments"][0]: node.settings for node in reversed(nodes)}
    words = ["--enclave-prefix", text(context, "enclave_prefix")]
    if "monitor" in processes:
        words += ["--config", text(context, "monitor_config")]
    words += ["--ros-args", "-r", f"__ns:={namespace}"]
    for layer in processes["run"]["parameters"]:
        if isinstance(layer, str):
            words += ["--params-file", layer]
        else:
            words += [w for k, v in layer.items() for w in ("-p", f"{k}:={json.dumps(v)}")]
    # An including file's SetRemap comes first, as it does for a node.
    rules = [f"{old}:={new}" for old, new in context.launch_configurations.get("ros_remaps", [])]
    for command, settings in processes.items():
        rules += [
            f"{n}:{old}:={new}" for n in _NODES[command] for old, new in settings["remappings"]
        ]
    return words + [word for rule in rules for word in ("-r", rule)]
