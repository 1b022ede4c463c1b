"""Includes nav2_bringup, with its velocity behind the gate and its trees guarded."""

import os
from pathlib import Path

from ament_index_python.packages import get_package_share_path
from launch.actions import GroupAction, IncludeLaunchDescription, LogInfo
from launch.frontend.parse_substitution import parse_substitution
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.utilities import perform_substitutions
from launch_ros.actions import SetParametersFromFile, SetRemap

from launch import Action, LaunchContext

from .arguments import flag, text
from .nodes import full_namespace, scratch_folder
from .parameters import Document, Settings, resolve, sections_for, settings_for, write_document
from .trees import PLUGIN, condition_ports, guard_tree
from .wiring import NAV2_OUTPUT, velocity_remaps

_STOCK_TREES = {
    "default_nav_to_pose_bt_xml": "navigate_to_pose_w_replanning_and_recovery.xml",
    "default_nav_through_poses_bt_xml": "navigate_through_poses_w_replanning_and_recovery.xml",
}


def nav2_bringup(context: LaunchContext, document: Document, controller: Settings) -> Action:
    """Start Nav2 with the parameters in `document`, to suit a controller with these settings."""
    distro = os.environ.get("ROS_DISTRO", "")
    namespace = full_namespace(context)
    folder = scratch_folder()
    actions: list[Action] = []

    if controller.get("enable_cmd_vel_filter") is not False:
        gate_input = controller.get("cmd_vel_in_topic", NAV2_OUTPUT)
        monitor = settings_for(document, "collision_monitor", namespace)
        actions += [SetRemap(*rule) for rule in velocity_remaps(distro, gate_input, monitor)]
        output = resolve(controller["cmd_vel_out_topic"], namespace)
        actions.append(LogInfo(msg=f"The base must take its velocity from {output}"))

    if controller.get("lifecycle_mode") == "direct":
        # A bonded manager answers a deactivated server by restarting all of them. Before Lyrical
        # it is not given the parameter file, so the setting needs a file of its own.
        manager = controller.get("lifecycle_manager", "lifecycle_manager_navigation")
        bonds_off = {resolve(manager, namespace): {"ros__parameters": {"bond_timeout": 0.0}}}
        actions.append(SetParametersFromFile(write_document(bonds_off, folder / "manager.yaml")))

    if flag(context, "guard_trees"):
        _guard_trees(context, document, controller, distro, folder)

    bringup = get_package_share_path("nav2_bringup") / "launch" / "bringup_launch.py"
    arguments = {
        "params_file": write_document(document, folder / "nav2_params.yaml"),
        "use_namespace": str(bool(text(context, "namespace"))),
    }
    include = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(bringup)), launch_arguments=arguments.items()
    )
    return GroupAction([*actions, include])


def _guard_trees(
    context: LaunchContext, document: Document, controller: Settings, distro: str, folder: Path
) -> None:
    namespace = full_namespace(context)
    navigator = settings_for(document, "bt_navigator", namespace)
    if distro == "humble" and "plugin_lib_names" not in navigator:
        raise ValueError(
            "on Humble, bt_navigator's plugin_lib_names replaces the built-in list, so params_file "
            "must give it (copy it from nav2_bringup's). Or pass guard_trees:=false"
        )
    plugins = [name for name in navigator.get("plugin_lib_names", []) if name not in ("", PLUGIN)]
    changes: Settings = {"plugin_lib_names": [*plugins, PLUGIN]}
    stock = get_package_share_path("nav2_bt_navigator") / "behavior_trees"
    for parameter, name in _STOCK_TREES.items():
        chosen = navigator.get(parameter)
        source = Path(
            perform_substitutions(context, parse_substitution(chosen)) if chosen else stock / name
        )
        target = folder / f"{parameter}.xml"
        changes[parameter] = str(guard_tree(source, condition_ports(controller), target))

    # rcl merges sections in an order of its own, so none may keep an old value.
    own = document.setdefault("bt_navigator", {}).setdefault("ros__parameters", {})
    for block in [own, *sections_for(document, "bt_navigator", namespace)]:
        block.update({key: changes[key] for key in changes if block is own or key in block})
