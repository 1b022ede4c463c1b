"""The launch arguments that both launch files take."""

from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration

from launch import LaunchContext

from .parameters import Settings

INPUT_TOPICS = {
    "robot_state_topic": "robot_state",
    "autonomous_mode_topic": "autonomous_mode",
    "safety_heartbeat_topic": "safety/heartbeat",
    "warning_heartbeat_topic": "warning/heartbeat",
}

# The controller's parameters that have an argument, with their defaults for the help text.
_PARAMETERS = {
    **INPUT_TOPICS,
    "cmd_vel_in_topic": "cmd_vel",
    "cmd_vel_out_topic": "cmd_vel_filtered",
    "manual_cmd_vel_topic": "none",
    "lifecycle_mode": "auto",
}


def common_arguments() -> list[DeclareLaunchArgument]:
    return [
        argument("namespace", "", "Top-level namespace"),
        argument("use_sim_time", "false", "Stamp with /clock. Age limits never follow it"),
        argument("log_level", "info", "Log level"),
        argument("robot", "", "Presets of config/robots, with commas. The parameter file wins"),
        argument("enforce", "", "False only watches and reports (default: the parameter, true)"),
        argument("respawn", "true", "Restart a safety process that ends"),
        argument("standby", "true", "Run a second controller that takes over from the first"),
        argument("realtime_priority", "0", "1 to 99 runs the controllers under SCHED_FIFO"),
        *(
            argument(name, "", f"Overrides the parameter of this name (its default: {default})")
            for name, default in _PARAMETERS.items()
        ),
    ]


def argument(name: str, default: str, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def text(context: LaunchContext, name: str) -> str:
    return str(LaunchConfiguration(name).perform(context))


def flag(context: LaunchContext, name: str) -> bool:
    value = text(context, name)
    if value.lower() not in ("true", "false", "1", "0"):
        raise ValueError(f'{name} must be true or false, not "{value}"')
    return value.lower() in ("true", "1")


def parameter_overrides(context: LaunchContext) -> Settings:
    """Collect the arguments that were given; an empty one leaves the parameter file in charge."""
    overrides: Settings = {name: value for name in _PARAMETERS if (value := text(context, name))}
    if text(context, "enforce"):
        overrides["enforce"] = flag(context, "enforce")
    return overrides
