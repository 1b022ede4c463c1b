"""The launch arguments that both launch files take."""

from launch.actions import DeclareLaunchArgument
from launch.logging import get_logger
from launch.substitutions import LaunchConfiguration

from launch import LaunchContext

from .including import is_given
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

# With their defaults. These have always been inherited, and robots' launch files rely on it.
_WORTH_A_WARNING = {
    **dict.fromkeys(_PARAMETERS, ""),
    **dict.fromkeys(
        ["respawn", "standby", "use_monitor", "use_robot_state", "guard_trees"], "true"
    ),
}

_LOG = get_logger("nav2_safety_controller")


def common_arguments() -> list[DeclareLaunchArgument]:
    return [
        argument("namespace", "", "Top-level namespace"),
        argument("namespaced_diagnostics", "false", "True if /diagnostics is in the namespace"),
        argument("global_tf", "false", "True if tf is on /tf, and not in the namespace"),
        argument("frame_prefix", "", "With global_tf, what this robot's frames begin with"),
        argument("use_sim_time", "false", "Stamp with /clock. Age limits never follow it"),
        argument("log_level", "info", "Log level"),
        argument("safety_preset", "", "Presets of config/robots, with commas. Your file wins"),
        argument("safety_enforce", "", "False only watches (default: the parameter enforce, true)"),
        argument("robot", "", "As safety_preset, if it is given to this very file"),
        argument("enforce", "", "As safety_enforce, if it is given to this very file"),
        argument("respawn", "true", "Restart a safety process that ends"),
        argument("standby", "true", "Run a second controller that takes over from the first"),
        argument("realtime_priority", "0", "1 to 99 runs the controllers under SCHED_FIFO"),
        argument(
            "policy_file", "", "Writes the SROS 2 policy for these arguments, and starts nothing"
        ),
        argument("enclave_prefix", "", "Before the policy's enclaves, such as /robot1"),
        enclave_argument("controller_enclave", "/safety_controller"),
        enclave_argument("monitor_enclave", "/safety_monitor"),
        *(
            argument(name, "", f"Overrides the parameter of this name (its default: {default})")
            for name, default in _PARAMETERS.items()
        ),
    ]


def argument(name: str, default: str, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def enclave_argument(name: str, usual: str) -> DeclareLaunchArgument:
    return argument(name, "", f"An SROS 2 enclave (default: {usual}, if the keystore has it)")


def text(context: LaunchContext, name: str) -> str:
    return str(LaunchConfiguration(name).perform(context))


def flag(context: LaunchContext, name: str) -> bool:
    return _as_flag(name, text(context, name))


def _as_flag(name: str, value: str) -> bool:
    if value.lower() not in ("true", "false", "1", "0"):
        raise ValueError(f'{name} must be true or false, not "{value}"')
    return value.lower() in ("true", "1")


def own_text(context: LaunchContext, name: str, common: str) -> str:
    """Read an argument that also has a common name, which an including file may use for itself."""
    own, value = text(context, name), text(context, common)
    if own or not value:
        return own
    if is_given(context, common):
        return value
    _LOG.warning(
        f"{common}:={value} is taken for an including file's own argument, and ignored. "
        f"If it is meant for the safety controller, write {name}:={value}"
    )
    return ""


def warn_of_inherited(context: LaunchContext) -> None:
    """Name what weakens or rewires the controller, though it was not given to this file."""
    for name, default in _WORTH_A_WARNING.items():
        value = context.launch_configurations.get(name, default)
        if value.lower() != default and not is_given(context, name):
            _LOG.warning(
                f"{name}:={value} is inherited from an including file, and applies to the safety "
                f"controller. If it should not, give {name} in the include"
            )


def parameter_overrides(context: LaunchContext) -> Settings:
    """Collect the arguments that were given; an empty one leaves the parameter file in charge."""
    overrides: Settings = {name: value for name in _PARAMETERS if (value := text(context, name))}
    if enforce := own_text(context, "safety_enforce", "enforce"):
        overrides["enforce"] = _as_flag("enforce", enforce)
    return overrides
