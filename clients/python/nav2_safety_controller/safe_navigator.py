"""For scripts that drive Nav2 through nav2_simple_commander."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from time import monotonic
from typing import Any, Literal

from .autonomy_guard import AutonomyGuard
from .listener import AutonomyGuardException
from .status_feed import StatusFeed

_POLL = 0.05
# A goal can end a moment before the controller says why, or before its silence shows.
_EXPLANATION_TIME = 0.6
# Nav2 ends a stopped goal well within this, unless the stop was for its death.
_END_TIME = 3.0

Result = Literal["succeeded", "failed", "canceled", "rejected", "stopped"]
_RESULTS: dict[str, Result] = {"SUCCEEDED": "succeeded", "CANCELED": "canceled"}


@dataclass(frozen=True)
class Outcome:
    """How one goal ended. `reason` is the safety controller's, if the result is "stopped"."""

    result: Result
    reason: str | None = None


class SafeNavigator:
    """Sends a BasicNavigator's goals when the robot may navigate, and tells how each one ended.

    Use it from the thread that uses the navigator. Times are in seconds, and None has no limit.
    """

    def __init__(self, navigator: Any, *, controller: str = "safety_controller") -> None:
        self._navigator = navigator
        self._status = StatusFeed(navigator, f"{controller}/status")
        self._guard = AutonomyGuard(
            navigator, state_topic="", mode_topic="", verdict_topic=f"{controller}/safe_to_navigate"
        )
        self._stop: tuple[str, float] | None = None

    def get_blocking_reason(self) -> str | None:
        """Why the robot may not navigate now, in the controller's words. None while it may."""
        self._listen()
        status = self._status.latest
        if status is None:
            return "the safety controller has not been heard"
        return self._why_silent() if status.is_safe else status.reason

    def wait_until_allowed(self, timeout: float | None = None) -> bool:
        """Waits until Nav2 is up and the robot may drive. Returns False if that was not in time."""
        if timeout is not None and not timeout >= 0:
            raise ValueError(f"timeout must be 0 or more, not {timeout}")
        deadline = monotonic() + (math.inf if timeout is None else timeout)
        while self.get_blocking_reason() is not None:
            if monotonic() >= deadline or not self._navigator.context.ok():
                return False
            self._listen(min(_POLL, deadline - monotonic()))
        return True

    def run(
        self,
        send: Callable[[], object],
        *,
        timeout: float | None = None,
        on_feedback: Callable[[Any], object] | None = None,
    ) -> Outcome:
        """Waits until it is allowed, calls `send`, and waits for the goal that it sent to end.

        `send` returns what the navigator's method did, as in `lambda: navigator.goToPose(pose)`.
        `timeout` limits the first wait, and then AutonomyGuardException is raised. `on_feedback`
        is called about ten times a second, and may cancel the task. A hold does not end a goal.
        """
        if not self.wait_until_allowed(timeout):
            raise AutonomyGuardException(self.get_blocking_reason() or "it was allowed too late")
        self._stop = None
        self._navigator.feedback = None
        task = send()
        # The navigator would now give the result of the goal before.
        if not task:
            return self._explain("rejected")

        # From Kilted on, a task has a handle.
        handle = [task] if isinstance(task, Enum) else []
        while not self._navigator.isTaskComplete(*handle):
            self._listen()
            if self._stop and monotonic() - self._stop[1] > _END_TIME:
                return Outcome("stopped", self._stop[0])
            if on_feedback and (feedback := self._navigator.getFeedback(*handle)):
                on_feedback(feedback)
        return self._explain(_RESULTS.get(self._navigator.getResult().name, "failed"))

    def close(self) -> None:
        self._guard.close()
        self._status.close()

    def _explain(self, result: Result) -> Outcome:
        """A stop counts even against success: a route whose last leg it ended reports that too."""
        deadline = monotonic() + (0 if result == "succeeded" else _EXPLANATION_TIME)
        self._listen()
        while not self._stop and monotonic() < deadline:
            self._listen(_POLL)
        if self._stop:
            return Outcome("stopped", self._stop[0])
        silence = self._why_silent() if result != "succeeded" else None
        return Outcome("stopped", silence) if silence else Outcome(result)

    def _listen(self, timeout: float = 0) -> None:
        for status in self._status.read(timeout):
            if not status.is_active and not self._stop:
                self._stop = (status.reason, monotonic())

    def _why_silent(self) -> str | None:
        """A dead controller's last status stands, but its verdict goes stale."""
        status = self._status.latest
        return self._guard.get_blocking_reason() if status and status.is_safe else None
