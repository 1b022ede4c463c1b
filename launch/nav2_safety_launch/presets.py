"""Finds the files of config/robots, and what they mean for the default monitor."""

from pathlib import Path

from .parameters import Settings, layered_settings, resolve, settings_for
from .yaml_file import Document


def preset_names(value: str) -> list[str]:
    return [name.strip() for name in value.split(",") if name.strip()]


def preset_files(folder: Path, names: list[str], distro: str) -> list[str]:
    """List the presets, and then each variant whose name, such as a+b, they or the distro fit."""
    known = sorted(path.stem for path in folder.glob("*.yaml"))
    for name in names:
        if name not in known:
            choices = ", ".join(known) or "none"
            raise ValueError(f'there is no preset for the robot "{name}". {folder} has: {choices}')
    variants = [
        path
        for path in sorted(folder.glob("variants/*.yaml"))
        if set(path.stem.split("+")) <= {*names, distro}
    ]
    return [str(path) for path in [*(folder / f"{name}.yaml" for name in names), *variants]]


def sensor_remaps(paths: list[str], nav2: Document, namespace: str) -> list[tuple[str, str]]:
    """Point the default monitor at the vendor's odometry, and at the lidar that Nav2 steers by."""
    given = layered_settings(paths, "default_monitor", namespace)
    costmap = settings_for(nav2, "local_costmap/local_costmap", namespace)
    scans = _scan_topics(costmap)
    topics = {"odom": given.get("odom"), "scan": given.get("scan")}
    # Nav2's stock file says /scan in any namespace.
    if scans and not {"/scan", "scan", resolve("scan", namespace)} & set(scans):
        topics["scan"] = topics["scan"] or scans[0]
    return [(usual, str(actual)) for usual, actual in topics.items() if actual]


def _scan_topics(costmap: Settings) -> list[str]:
    """List what a costmap's layers observe, laser scans first."""
    layers = (costmap.get(name, {}) for name in costmap.get("plugins", []))
    sources = [
        layer.get(name, {})
        for layer in layers
        for name in str(layer.get("observation_sources", "")).split()
    ]
    sources.sort(key=lambda source: source.get("data_type", "LaserScan") != "LaserScan")
    topics = [str(source.get("topic", "")) for source in sources]
    return [topic for topic in topics if topic and not set(topic) & set("<$")]
