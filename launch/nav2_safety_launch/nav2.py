"""Includes nav2_bringup, with its velocity behind the gate and its trees guarded."""

from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_path
from launch.actions import GroupAction, IncludeLaunchDescription, LogInfo, SetEnvironmentVariable
from launch.frontend.parse_substitution import parse_substitution
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.utilities import perform_substitutions
from launch_ros.actions import SetParametersFromFile, SetRemap

from launch import Action, LaunchContext

from .arguments import flag, text
from .layout import nav2_remaps
from .nodes import CONTROLLER, MONITOR, ROBOT_STATE, STANDBY, distro, full_namespace, scratch_folder
from .parameters import Settings, is_off, resolve, settings_for, without_nodes
from .security import in_nav2_enclave
from .trees import PLUGIN, find_tree, guard_ports, guard_tree, with_navigator_settings
from .wiring import NAV2_OUTPUT, nav2_output, velocity_remaps
from .yaml_file import Document, write_document

_STOCK_TREES = {
    "default_nav_to_pose_bt_xml": "navigate_to_pose_w_replanning_and_recovery.xml",
    "default_nav_through_poses_bt_xml": "navigate_through_poses_w_replanning_and_recovery.xml",
}


def nav2_bringup_share() -> Path:
    try:
        return Path(get_package_share_path("nav2_bringup"))
    except PackageNotFoundError:
        raise ValueError(
            "bringup.launch.py needs the package nav2_bringup, which rosdep leaves out because it "
            "brings Gazebo. Install it, or start Nav2 yourself and use controller.launch.py"
        ) from None


def nav2_bringup(context: LaunchContext, document: Document, controller: Settings) -> Action:
    """Start Nav2 with the parameters in `document`, to suit a controller with these settings."""
    folder = scratch_folder()
    # Nav2 would take a "$(" in one of our expressions for a substitution.
    document = without_nodes(document, [CONTROLLER, STANDBY, MONITOR, ROBOT_STATE])
    if is_off(controller, "enforce"):
        actions = [LogInfo(msg="enforce is false: Nav2 drives the base, and nothing protects it")]
        if controller["cmd_vel_in_topic"] != nav2_output(_collision_monitor(context, document)):
            actions += _send_velocity_to(controller["cmd_vel_in_topic"], context, document)
    else:
        actions = _rewire(context, document, controller, folder)
        if flag(context, "guard_trees"):
            changes = _guard_trees(context, document, controller, folder)
            document = with_navigator_settings(document, changes, full_namespace(context))

    actions += in_nav2_enclave(context)
    bringup = nav2_bringup_share() / "launch" / "bringup_launch.py"
    arguments = {
        "params_file": write_document(document, folder / "nav2_params.yaml"),
        "use_namespace": str(bool(text(context, "namespace"))),
    }
    # Humble's has no default for it, and a required argument is not inherited.
    if "map" in context.launch_configurations:
        arguments["map"] = text(context, "map")
    include = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(bringup)), launch_arguments=arguments.items()
    )
    layout = [SetRemap(*rule) for rule in nav2_remaps(context)]
    return GroupAction([*actions, *layout, *_fastdds_profile(context), include])


def _fastdds_profile(context: LaunchContext) -> list[Action]:
    """In the shell it would reach our nodes too, which then leave their transport to it."""
    path = text(context, "nav2_fastdds_profile")
    if not path:
        return []
    if not Path(path).is_file():
        raise ValueError(f"nav2_fastdds_profile: there is no file {path}")
    product = "FASTRTPS" if distro() in ("humble", "iron", "jazzy") else "FASTDDS"
    return [SetEnvironmentVariable(f"{product}_DEFAULT_PROFILES_FILE", str(Path(path).resolve()))]


def _collision_monitor(context: LaunchContext, document: Document) -> Settings:
    return settings_for(document, "collision_monitor", full_namespace(context))


def _send_velocity_to(topic: str, context: LaunchContext, document: Document) -> list[Action]:
    rules = velocity_remaps(distro(), topic, _collision_monitor(context, document))
    return [SetRemap(*rule) for rule in rules]


def _rewire(
    context: LaunchContext, document: Document, controller: Settings, folder: Path
) -> list[Action]:
    namespace = full_namespace(context)
    actions: list[Action] = []
    if not is_off(controller, "enable_cmd_vel_filter"):
        gate_input = controller.get("cmd_vel_in_topic", NAV2_OUTPUT)
        actions += _send_velocity_to(gate_input, context, document)
        output = resolve(controller["cmd_vel_out_topic"], namespace)
        actions.append(LogInfo(msg=f"The base must take its velocity from {output}"))

    if controller.get("lifecycle_mode") == "direct":
        # A bonded manager answers a deactivated server by restarting all of them. Before Lyrical
        # it is not given the parameter file, so the setting needs a file of its own.
        manager = controller.get("lifecycle_manager", "lifecycle_manager_navigation")
        bonds_off = {resolve(manager, namespace): {"ros__parameters": {"bond_timeout": 0.0}}}
        actions.append(SetParametersFromFile(write_document(bonds_off, folder / "manager.yaml")))
    return actions


def _guard_trees(
    context: LaunchContext, document: Document, controller: Settings, folder: Path
) -> Settings:
    """Write guarded copies of both default trees, and give bt_navigator's settings for them."""

    def expand(value: str) -> str:
        return str(perform_substitutions(context, parse_substitution(value)))

    navigator = settings_for(document, "bt_navigator", full_namespace(context))
    if distro() == "humble" and "plugin_lib_names" not in navigator:
        raise ValueError(
            "on Humble, bt_navigator's plugin_lib_names replaces the built-in list, so params_file "
            "must give it (copy it from nav2_bringup's). Or pass guard_trees:=false"
        )
    plugins = [name for name in navigator.get("plugin_lib_names", []) if name not in ("", PLUGIN)]
    changes: Settings = {"plugin_lib_names": [*plugins, PLUGIN]}
    stock = get_package_share_path("nav2_bt_navigator") / "behavior_trees"
    searched = [Path(expand(each)) for each in navigator.get("bt_search_directories", [str(stock)])]
    for parameter, name in _STOCK_TREES.items():
        chosen = expand(navigator.get(parameter) or str(stock / name))
        source, tree_id = find_tree(chosen, searched, distro())
        target = folder / f"{parameter}.xml"
        changes[parameter] = str(guard_tree(source, guard_ports(controller), target, tree_id))
    return changes
