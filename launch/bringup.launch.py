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
from nav2_safety_launch.nav2 import nav2_bringup
from nav2_safety_launch.nodes import (
    CONTROLLER,
    PACKAGE,
    command_node,
    controller_nodes,
    full_namespace,
    parameter_file,
)
from nav2_safety_launch.parameters import read_document, sections_for, settings_for
from nav2_safety_launch.wiring import gate_topics

from launch import Action, LaunchContext, LaunchDescription


def start(context: LaunchContext) -> list[Action]:
    namespace = full_namespace(context)
    nav2_file = text(context, "params_file")
    own_file = text(context, "safety_params_file")
    safety_file = own_file or nav2_file
    document = read_document(safety_file)

    overrides = parameter_overrides(context)
    settings = settings_for(document, CONTROLLER, namespace) | overrides
    # Both sides are told the gate's topics, so they cannot disagree.
    overrides["cmd_vel_in_topic"], overrides["cmd_vel_out_topic"] = gate_topics(settings, namespace)
    settings |= overrides

    # A file given just for the controller must have its section; Nav2's file need not.
    controller_file = safety_file if sections_for(document, CONTROLLER, namespace) else own_file
    actions: list[Action] = controller_nodes(context, controller_file, overrides)

    remappings = [(topic, settings[key]) for key, topic in INPUT_TOPICS.items() if key in settings]
    publishers = {
        "use_robot_state": ("robot_state_machine", ["robot-state"]),
        "use_monitor": ("safety_monitor", ["monitor", "--config", text(context, "monitor_config")]),
    }
    for switch, (name, command) in publishers.items():
        if flag(context, switch):
            has_section = sections_for(document, name, namespace)
            files = [parameter_file(context, safety_file, [name])] if has_section else []
            actions.append(command_node(context, command, name, files, remappings))

    return [*actions, nav2_bringup(context, read_document(nav2_file), settings)]


def generate_launch_description() -> LaunchDescription:
    nav2_params = get_package_share_path("nav2_bringup") / "params" / "nav2_params.yaml"
    monitor_config = get_package_share_path(PACKAGE) / "config" / "monitor.yaml"
    arguments = [
        argument("params_file", str(nav2_params), "Nav2's parameters; it may hold ours too"),
        argument("safety_params_file", "", "Our parameters, if they are not in params_file"),
        argument("monitor_config", str(monitor_config), "What the monitor watches"),
        argument("use_monitor", "true", "False if other nodes publish the heartbeats"),
        argument("use_robot_state", "true", "False if another node publishes state and mode"),
        argument("guard_trees", "true", "Put CheckAutonomyAllowed above both default trees"),
        *common_arguments(),
    ]
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
