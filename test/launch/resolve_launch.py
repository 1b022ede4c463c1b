"""Usage: resolve_launch.py FILE LOG_FOLDER NAME:=VALUE...

Prints the nodes and Nav2's remappings that one of our launch files asks for, as JSON. The wheels
have no launch and launch_ros, so this has as much of them as our files call.
"""

import json
import logging
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace as Box

ROOT = Path(__file__).parents[2]
file, log_folder, *pairs = sys.argv[1:]
given = dict(pair.split(":=", 1) for pair in pairs)
context = Box(launch_configurations=dict(given))
resolved = {"nodes": [], "remaps": [], "environment": []}


class Declare:
    def __init__(self, name, default_value, description):
        context.launch_configurations.setdefault(name, default_value)


class Node:
    def __init__(self, **settings):
        record("nodes", settings)


def record(kind, what):
    resolved[kind].append(what)


def ignore(*_args, **_keywords):
    return None


modules = {
    "ament_index_python.packages": Box(
        get_package_share_path=lambda _: ROOT, PackageNotFoundError=KeyError
    ),
    "launch": Box(Action=object, LaunchContext=object, LaunchDescription=list),
    "launch.actions": Box(
        DeclareLaunchArgument=Declare,
        GroupAction=list,
        IncludeLaunchDescription=ignore,
        LogInfo=ignore,
        OpaqueFunction=lambda function: function(context),
        SetEnvironmentVariable=lambda *pair: record("environment", pair),
    ),
    "launch.frontend.parse_substitution": Box(parse_substitution=ignore),
    "launch.launch_description_sources": Box(PythonLaunchDescriptionSource=ignore),
    "launch.logging": Box(launch_config=Box(log_dir=log_folder), get_logger=logging.getLogger),
    "launch.substitutions": Box(
        LaunchConfiguration=lambda name: Box(perform=lambda it: it.launch_configurations[name])
    ),
    "launch.utilities": Box(
        normalize_to_list_of_substitutions=ignore, perform_substitutions=ignore
    ),
    "launch_ros.actions": Box(
        Node=Node,
        SetParametersFromFile=ignore,
        SetRemap=lambda *rule: record("remaps", rule),
    ),
}
sys.modules.update(modules)
sys.path.insert(0, str(ROOT / "launch"))
runpy.run_path(str(ROOT / "launch" / file))["generate_launch_description"]()
print(json.dumps(resolved))
