"""Puts every velocity source of nav2_bringup behind the gate."""

from .parameters import Settings, is_off, resolve

NAV2_OUTPUT = "cmd_vel"
GATE_OUTPUT = "cmd_vel_filtered"
_INSIDE_NAV2 = ("cmd_vel_nav", "cmd_vel_smoothed")


def gate_topics(settings: Settings, namespace: str) -> tuple[str, str]:
    """Choose the gate's input and output, and refuse a pair that Nav2 would get around."""
    output = str(settings.get("cmd_vel_out_topic", GATE_OUTPUT))
    base_keeps_cmd_vel = resolve(output, namespace) == resolve(NAV2_OUTPUT, namespace)
    default_input = "cmd_vel_unfiltered" if base_keeps_cmd_vel else NAV2_OUTPUT
    source = str(settings.get("cmd_vel_in_topic", default_input))

    ends = {resolve(topic, namespace) for topic in (source, output)}
    if len(ends) == 1:
        raise ValueError(
            f"cmd_vel_in_topic and cmd_vel_out_topic are both {ends.pop()}, "
            "so Nav2 would drive the base directly"
        )
    for topic in _INSIDE_NAV2:
        if resolve(topic, namespace) in ends:
            raise ValueError(f"{topic} is inside Nav2's own chain; the gate goes after that chain")
    return source, output


def nav2_output(collision_monitor: Settings) -> str:
    return str(collision_monitor.get("cmd_vel_out_topic", NAV2_OUTPUT))


def vendors_base(preset: Settings, settings: Settings, namespace: str) -> str | None:
    """Name the topic of a preset's base, where a stock Nav2 would not reach it."""
    base = preset.get("cmd_vel_out_topic")
    if not base or base != settings["cmd_vel_out_topic"]:
        return None
    return None if resolve(base, namespace) == resolve(NAV2_OUTPUT, namespace) else str(base)


def watched_topics(settings: Settings, source: str, namespace: str) -> tuple[str, str]:
    """Choose them for a controller that only watches: it listens to `source`, as the base does."""
    output = str(settings.get("cmd_vel_out_topic", GATE_OUTPUT))
    if resolve(output, namespace) == resolve(source, namespace):
        return source, f"{source}_filtered"
    return source, output


def unwired_preset(settings: Settings, own: Settings, namespace: str) -> Settings:
    """Override a preset's topics while the controller only watches: Nav2 has not been moved."""
    is_presets_input = "cmd_vel_in_topic" in settings and "cmd_vel_in_topic" not in own
    if not (is_presets_input and is_off(settings, "enforce")):
        return {}
    source, output = watched_topics(settings, NAV2_OUTPUT, namespace)
    return {"cmd_vel_in_topic": source, "cmd_vel_out_topic": output}


def base_topic(settings: Settings) -> str:
    """Name the topic that moves the base: the gate's output, unless the gate only watches."""
    if is_off(settings, "enforce") or is_off(settings, "enable_cmd_vel_filter"):
        return str(settings.get("cmd_vel_in_topic", NAV2_OUTPUT))
    return str(settings.get("cmd_vel_out_topic", GATE_OUTPUT))


def velocity_remaps(
    distro: str, gate_input: str, collision_monitor: Settings
) -> list[tuple[str, str]]:
    """Give a rule per node: a blanket rule for cmd_vel would rewire Nav2's inner chain too."""
    if distro in ("humble", "iron"):
        sources = ["velocity_smoother:cmd_vel_smoothed", f"behavior_server:{NAV2_OUTPUT}"]
    else:
        sources = [
            f"collision_monitor:{nav2_output(collision_monitor)}",
            f"docking_server:{NAV2_OUTPUT}",
            f"following_server:{NAV2_OUTPUT}",
        ]
    return [(source, gate_input) for source in sources]
