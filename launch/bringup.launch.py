"""The whole system: nav2_bringup, robot state, monitor and safety controller.

Arguments that are not declared here, such as map, slam and use_composition, go to nav2_bringup.
"""

from launch.actions import GroupAction, OpaqueFunction
from nav2_safety_launch.arguments import (
    argument,
    common_arguments,
    enclave_argument,
    flag,
    parameter_overrides,
    text,
    warn_of_inherited,
)
from nav2_safety_launch.nav2 import nav2_bringup, nav2_bringup_share
from nav2_safety_launch.nodes import (
    CONTROLLER,
    MONITOR,
    ROBOT_STATE,
    chosen_presets,
    config_folder,
    controller_nodes,
    full_namespace,
    parameter_layers,
    supplier_nodes,
)
from nav2_safety_launch.parameters import is_off, layered_settings, settings_for, with_section
from nav2_safety_launch.security import or_their_policy
from nav2_safety_launch.wiring import (
    NAV2_OUTPUT,
    gate_topics,
    nav2_output,
    vendors_base,
    watched_topics,
)
from nav2_safety_launch.yaml_file import read_document

from launch import Action, LaunchContext, LaunchDescription


def start(context: LaunchContext) -> list[Action]:
    warn_of_inherited(context)
    namespace = full_namespace(context)
    nav2_file = text(context, "params_file")
    own_file = text(context, "safety_params_file")
    nav2_document = read_document(nav2_file)
    switches = {ROBOT_STATE: "use_robot_state", MONITOR: "use_monitor"}
    suppliers = [name for name, switch in switches.items() if flag(context, switch)]
    presets = chosen_presets(context)
    files = parameter_layers(presets, own_file or nav2_file, suppliers)

    overrides = parameter_overrides(context)
    settings = layered_settings(files, CONTROLLER, namespace) | overrides
    if is_off(settings, "enforce"):
        source = nav2_output(settings_for(nav2_document, "collision_monitor", namespace))
        base = vendors_base(layered_settings(presets, CONTROLLER, namespace), settings, namespace)
        topics = watched_topics(
            settings, base if base and source == NAV2_OUTPUT else source, namespace
        )
    else:
        topics = gate_topics(settings, namespace)
    # Both sides are told the gate's topics, so they cannot disagree.
    overrides["cmd_vel_in_topic"], overrides["cmd_vel_out_topic"] = topics
    settings |= overrides

    # A file given just for the controller must have its section; Nav2's file need not.
    controller_files = files if own_file else with_section(files, CONTROLLER, namespace)
    actions = [
        *controller_nodes(context, controller_files, overrides),
        *supplier_nodes(context, suppliers, files, settings, nav2_document if presets else {}),
        nav2_bringup(context, nav2_document, settings),
    ]
    return or_their_policy(context, namespace, actions)


def generate_launch_description() -> LaunchDescription:
    nav2_params = nav2_bringup_share() / "params" / "nav2_params.yaml"
    monitor_config = config_folder() / "monitor.yaml"
    arguments = [
        argument("params_file", str(nav2_params), "Nav2's parameters; it may hold ours too"),
        argument("safety_params_file", "", "Our parameters, if they are not in params_file"),
        argument("monitor_config", str(monitor_config), "What the monitor watches"),
        argument("use_monitor", "true", "False if other nodes publish the heartbeats"),
        argument("use_robot_state", "true", "False if another node publishes state and mode"),
        argument("guard_trees", "true", "Put WhilePermitted above both default trees"),
        argument("nav2_fastdds_profile", "", "A Fast DDS profiles file for Nav2's processes alone"),
        *common_arguments(),
        enclave_argument("robot_state_enclave", "/safety_robot_state"),
        enclave_argument("nav2_enclave", "/nav2"),
    ]
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
