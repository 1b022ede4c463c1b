"""The whole system: nav2_bringup, robot state, monitor and safety controller.

Arguments that are not declared here, such as map, slam and use_composition, go to nav2_bringup.
"""

from ament_index_python.packages import get_package_share_path
from launch.actions import GroupAction, OpaqueFunction
from nav2_safety_launch.arguments import (
    INPUT_TOPICS,
    argument,
    common_arguments,
    flag,
    parameter_overrides,
    text,
)
from nav2_safety_launch.nav2 import nav2_bringup, nav2_bringup_share
from nav2_safety_launch.nodes import (
    CONTROLLER,
    MONITOR,
    PACKAGE,
    ROBOT_STATE,
    command_node,
    controller_nodes,
    full_namespace,
    parameter_file,
    preset_files,
    scratch_folder,
)
from nav2_safety_launch.parameters import is_off, layered_settings, sections_for, settings_for
from nav2_safety_launch.wiring import GATE_OUTPUT, gate_topics, watched_topics
from nav2_safety_launch.yaml_file import read_document, write_document

from launch import Action, LaunchContext, LaunchDescription

SUPPLIED_INPUTS = {
    "use_robot_state": ["require_robot_state", "require_autonomous_mode"],
    "use_monitor": ["require_safety_heartbeat", "require_warning_heartbeat"],
}


def require_supplied_inputs(context: LaunchContext) -> str:
    """Write a layer for above the presets. They switch off inputs that we do publish."""
    switches = [switch for switch in SUPPLIED_INPUTS if flag(context, switch)]
    required = {name: True for switch in switches for name in SUPPLIED_INPUTS[switch]}
    document = {f"/**/{CONTROLLER}": {"ros__parameters": required}}
    return write_document(document, scratch_folder() / "supplied_inputs.yaml")


def start(context: LaunchContext) -> list[Action]:
    namespace = full_namespace(context)
    nav2_file = text(context, "params_file")
    own_file = text(context, "safety_params_file")
    nav2_document = read_document(nav2_file)
    files = preset_files(context)
    if files:
        files.append(require_supplied_inputs(context))
    files.append(own_file or nav2_file)

    def files_for(node: str) -> list[str]:
        return [path for path in files if sections_for(read_document(path), node, namespace)]

    overrides = parameter_overrides(context)
    settings = layered_settings(files, CONTROLLER, namespace) | overrides
    is_watching = is_off(settings, "enforce")
    if is_watching:
        collision_monitor = settings_for(nav2_document, "collision_monitor", namespace)
        topics = watched_topics(settings, collision_monitor, namespace)
    else:
        topics = gate_topics(settings, namespace)
    # Both sides are told the gate's topics, so they cannot disagree.
    overrides["cmd_vel_in_topic"], overrides["cmd_vel_out_topic"] = topics
    settings |= overrides

    # A file given just for the controller must have its section; Nav2's file need not.
    controller_files = files if own_file else files_for(CONTROLLER)
    actions: list[Action] = controller_nodes(context, controller_files, overrides)

    remappings = [(topic, settings[key]) for key, topic in INPUT_TOPICS.items() if key in settings]
    # The default monitor file expects odometry only while the base is being commanded.
    base_topic = "cmd_vel_in_topic" if is_watching else "cmd_vel_out_topic"
    remappings.append((GATE_OUTPUT, settings[base_topic]))
    publishers = {
        "use_robot_state": (ROBOT_STATE, ["robot-state"]),
        "use_monitor": (MONITOR, ["monitor", "--config", text(context, "monitor_config")]),
    }
    for switch, (name, command) in publishers.items():
        if flag(context, switch):
            its_files = [parameter_file(context, path, [name]) for path in files_for(name)]
            actions.append(command_node(context, command, name, its_files, remappings))

    return [*actions, nav2_bringup(context, nav2_document, settings)]


def generate_launch_description() -> LaunchDescription:
    nav2_params = nav2_bringup_share() / "params" / "nav2_params.yaml"
    monitor_config = get_package_share_path(PACKAGE) / "config" / "monitor.yaml"
    arguments = [
        argument("params_file", str(nav2_params), "Nav2's parameters; it may hold ours too"),
        argument("safety_params_file", "", "Our parameters, if they are not in params_file"),
        argument("monitor_config", str(monitor_config), "What the monitor watches"),
        argument("use_monitor", "true", "False if other nodes publish the heartbeats"),
        argument("use_robot_state", "true", "False if another node publishes state and mode"),
        argument("guard_trees", "true", "Put WhilePermitted above both default trees"),
        *common_arguments(),
    ]
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
