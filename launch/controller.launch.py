"""The safety controller and its standby, beside a Nav2 that is started elsewhere."""

from launch.actions import GroupAction, OpaqueFunction
from nav2_safety_launch.arguments import (
    argument,
    common_arguments,
    parameter_overrides,
    text,
    warn_of_inherited,
)
from nav2_safety_launch.nodes import (
    CONTROLLER,
    MONITOR,
    chosen_presets,
    controller_nodes,
    full_namespace,
    parameter_layers,
    supplier_nodes,
)
from nav2_safety_launch.parameters import layered_settings
from nav2_safety_launch.security import or_their_policy
from nav2_safety_launch.wiring import unwired_preset

from launch import Action, LaunchContext, LaunchDescription


def start(context: LaunchContext) -> list[Action]:
    warn_of_inherited(context)
    suppliers = [MONITOR] if text(context, "monitor_config") else []
    namespace = full_namespace(context)
    own_file = text(context, "params_file")
    files = parameter_layers(chosen_presets(context), own_file, suppliers)
    overrides = parameter_overrides(context)
    own = layered_settings([own_file] if own_file else [], CONTROLLER, namespace) | overrides
    settings = layered_settings(files, CONTROLLER, namespace) | overrides
    overrides |= unwired_preset(settings, own, namespace)
    settings |= overrides
    actions = [
        *controller_nodes(context, files, overrides),
        *supplier_nodes(context, suppliers, files, settings, nav2={}),
    ]
    return or_their_policy(context, namespace, actions)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        argument("params_file", "", "A parameter file with a safety_controller section"),
        argument("monitor_config", "", "Also starts the monitor, with this file"),
        *common_arguments(),
    ]
    # The group keeps our defaults, such as params_file, from reaching the next file included.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
