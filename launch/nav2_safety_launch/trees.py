"""Puts WhilePermitted above the root of a behavior tree."""

from copy import deepcopy
from pathlib import Path
from xml.etree import ElementTree

from .parameters import Settings, sections_for
from .yaml_file import Document

GUARD = "WhilePermitted"
CONDITION = "CheckAutonomyAllowed"
PLUGIN = "nav2_safety_controller_bt_node"

_WITHOUT_TREE_IDS = ("humble", "iron", "jazzy", "kilted")
# Seconds for the controller's next word to arrive after the longest pause that it rides out.
_MARGIN = 0.5


def guard_ports(controller: Settings) -> dict[str, str]:
    """Suit the guard to the controller, so that it never ends a goal that the controller keeps."""
    stall_timeout = controller.get("stall_timeout")
    if not isinstance(stall_timeout, int | float):
        return {}
    return {"timeout": f"{(stall_timeout + _MARGIN) * 1000:.0f}"}


def find_tree(chosen: str, folders: list[Path], distro: str) -> tuple[Path, str | None]:
    """Give a tree's file, and its ID if it was chosen by that, as Nav2 allows from Lyrical on."""
    if chosen.endswith(".xml") or distro in _WITHOUT_TREE_IDS:
        return Path(chosen), None
    for folder in folders:
        for path in sorted(folder.glob("*.xml")):
            try:
                trees = ElementTree.parse(path).findall("BehaviorTree")
            except (OSError, ElementTree.ParseError):
                continue  # Nav2 skips it too.
            if any(tree.get("ID") == chosen for tree in trees):
                return path, chosen
    searched = ", ".join(map(str, folders))
    raise ValueError(f'no behavior tree has the ID "{chosen}" in bt_search_directories: {searched}')


def guard_tree(
    source: Path, ports: dict[str, str], target: Path, tree_id: str | None = None
) -> Path | str:
    """Write a guarded copy of a tree to `target`. One that is guarded already is used as it is."""
    try:
        document = ElementTree.parse(source)
    except (OSError, ElementTree.ParseError) as error:
        raise ValueError(f"cannot read the behavior tree {source}: {error}") from None
    root = document.getroot()
    name = tree_id or root.get("main_tree_to_execute")
    trees = root.findall("BehaviorTree")
    chosen = [tree for tree in trees if name in (None, tree.get("ID"))]
    if len(chosen) != 1 or len(chosen[0]) != 1:
        raise ValueError(f"{source}: expected one main tree, with one node at its root")
    (main,) = chosen
    (body,) = main
    if _is_guarded(body):
        return tree_id or source

    main.remove(body)
    ElementTree.SubElement(main, GUARD, ports).append(body)
    if len(trees) == 1:
        # Lyrical also registers the original, and warns of an ID that it has seen twice.
        main.set("ID", f"{main.get('ID', 'Tree')}{GUARD}")
    root.set("main_tree_to_execute", main.get("ID", ""))
    for include in root.findall("include"):
        if "ros_pkg" not in include.attrib:
            include.set("path", str(source.absolute().parent / include.get("path", "")))
    document.write(target, encoding="utf-8")
    return target


def with_navigator_settings(document: Document, changes: Settings, namespace: str) -> Document:
    """Change bt_navigator's settings wherever they stand: rcl merges sections in its own order."""
    changed = deepcopy(document)
    own = changed.setdefault("bt_navigator", {}).setdefault("ros__parameters", {})
    for block in sections_for(changed, "bt_navigator", namespace):
        block.update({key: changes[key] for key in changes if block is own or key in block})
    return changed


def _is_guarded(body: ElementTree.Element) -> bool:
    if GUARD in (body.tag, body.get("ID")):
        return True
    first = body[0] if body.tag == "ReactiveSequence" and len(body) > 0 else None
    return first is not None and CONDITION in (first.tag, first.get("ID"))
