"""What a guard reports about the calls that it has turned down."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    is_blocking: bool
    message: str
    values: dict[str, str]


class Blockage:
    """Remembers which call was turned down first and when, until autonomy is allowed again."""

    def __init__(self) -> None:
        self._blocked: tuple[str, float] | None = None
        self._message = ""
        self._reported_at = -math.inf

    def begin(self, call_site: str, now: float) -> None:
        self._blocked = self._blocked or (call_site, now)

    def report(self, reason: str | None, now: float) -> Diagnostic | None:
        """The diagnostic to publish now, if any: one on every change and one a second."""
        blocked = self._blocked
        has_ended = blocked is not None and reason is None
        message = reason if blocked and reason else "not blocking"
        if not has_ended and message == self._message and now - self._reported_at < 1:
            return None
        self._message, self._reported_at = message, now
        if blocked is None:
            return Diagnostic(False, message, {})
        if has_ended:
            self._blocked = None
        call_site, since = blocked
        values = {
            "reason": reason or "",
            "call_site": call_site,
            "blocked_duration": f"{now - since:.3f}",
        }
        return Diagnostic(not has_ended, message, values)
