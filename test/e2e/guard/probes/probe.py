"""Drives the Python guard from stdin. The commands are described in startProbe.ts."""

import sys
from contextlib import ExitStack

import rclpy
from nav2_safety_controller import AutonomyGuard, AutonomyGuardException


def read_option(word):
    key, value = word.split("=")
    if key.endswith("_timeout"):
        return key, float(value)
    return key, value == "true" if key.startswith("require_") else value


class Probe:
    def __init__(self):
        self.scope = ExitStack()

    def open(self, namespace, *words):
        self.told = []
        node = rclpy.create_node("python", namespace=namespace, start_parameter_services=False)
        try:
            self.guard = AutonomyGuard(node, **dict(map(read_option, words)))
        finally:
            node.destroy_node()

    def reason(self):
        return self.guard.get_blocking_reason() or "none"

    def allowed(self):
        return str(self.guard.is_autonomy_allowed()).lower()

    def wait(self, seconds):
        return str(self.guard.wait_for_autonomy(float(seconds))).lower()

    def enter(self, seconds):
        self.permit = self.scope.enter_context(self.guard.permit(float(seconds), self.told.append))

    def lost(self):
        return self.permit.lost_reason or "none"

    def losses(self):
        return str(len(self.told))

    def leave(self):
        self.scope.close()

    def close(self):
        self.guard.close()


rclpy.init()
probe = Probe()
for line in sys.stdin:
    command, *arguments = line.split()
    try:
        print(getattr(probe, command)(*arguments) or "ok", flush=True)
    except AutonomyGuardException as error:
        print(f"refused: {error}", flush=True)
    except ValueError as error:
        print(f"invalid: {error}", flush=True)
