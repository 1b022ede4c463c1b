"""Puts CheckAutonomyAllowed above the root of a behavior tree."""

from pathlib import Path
from xml.etree import ElementTree

from .parameters import Settings

CONDITION = "CheckAutonomyAllowed"
PLUGIN = "nav2_safety_controller_bt_node"

# The controller's parameter, the condition's port, and what switches that input off.
_INPUTS = (
    ("robot_state_topic", "state_topic", "require_robot_state"),
    ("autonomous_mode_topic", "mode_topic", "require_autonomous_mode"),
    ("safety_heartbeat_topic", "safety_heartbeat_topic", "require_safety_heartbeat"),
    ("warning_heartbeat_topic", "warning_heartbeat_topic", "require_warning_heartbeat"),
)


def condition_ports(controller: Settings) -> dict[str, str]:
    """Translate the controller's settings, so that the tree never refuses what the gate allows."""
    ports: dict[str, str] = {}
    for parameter, port, required in _INPUTS:
        if controller.get(required) in (False, "n", "N"):
            ports[port] = ""
        elif parameter in controller:
            ports[port] = str(controller[parameter])
    if "expected_active_state" in controller:
        ports["required_state"] = str(controller["expected_active_state"])
    for limit in ("update_timeout", "heartbeat_timeout"):
        if limit in controller:
            ports[limit] = str(round(float(controller[limit]) * 1000))
    if ports.get("update_timeout") == "0":
        # The condition has no "never stale". The controller's verdict still covers both inputs.
        del ports["update_timeout"]
        ports |= {"state_topic": "", "mode_topic": ""}
    return ports


def guard_tree(source: Path, ports: dict[str, str], target: Path) -> Path:
    """Write a guarded copy of a tree to `target`. One that is guarded already is used as it is."""
    try:
        document = ElementTree.parse(source)
    except (OSError, ElementTree.ParseError) as error:
        raise ValueError(f"cannot read the behavior tree {source}: {error}") from None
    root = document.getroot()
    name = root.get("main_tree_to_execute")
    trees = [tree for tree in root.findall("BehaviorTree") if name in (None, tree.get("ID"))]
    if len(trees) != 1 or len(trees[0]) != 1:
        raise ValueError(f"{source}: expected one main tree, with one node at its root")
    (main,) = trees
    (body,) = main
    first = body[0] if body.tag == "ReactiveSequence" and len(body) > 0 else None
    if first is not None and CONDITION in (first.tag, first.get("ID")):
        return source

    main.remove(body)
    guarded = ElementTree.SubElement(main, "ReactiveSequence", name="WhileAutonomyAllowed")
    guarded.extend([ElementTree.Element(CONDITION, ports), body])
    for include in root.findall("include"):
        if "ros_pkg" not in include.attrib:
            include.set("path", str(source.absolute().parent / include.get("path", "")))
    document.write(target, encoding="unicode")
    return target
