"""The safety controller and its standby, beside a Nav2 that is started elsewhere."""

from launch.actions import GroupAction, OpaqueFunction
from nav2_safety_launch.arguments import argument, common_arguments, parameter_overrides, text
from nav2_safety_launch.nodes import controller_nodes, preset_files

from launch import Action, LaunchContext, LaunchDescription


def start(context: LaunchContext) -> list[Action]:
    files = preset_files(context)
    if own_file := text(context, "params_file"):
        files.append(own_file)
    return controller_nodes(context, files, parameter_overrides(context))


def generate_launch_description() -> LaunchDescription:
    arguments = [
        argument("params_file", "", "A parameter file with a safety_controller section"),
        *common_arguments(),
    ]
    # The group keeps our defaults, such as params_file, from reaching the next file included.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])
