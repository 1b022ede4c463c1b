"""Messages and time in, the reason for blocking out. Times are in seconds."""

import math
from dataclasses import dataclass

_STALL = 0.1
_BACKLOG = 0.1


@dataclass(frozen=True, eq=False)
class Input:
    """One topic that has to be fresh and good: a String equal to `required`, or a true Bool."""

    topic: str
    limit: float
    required: str | bool = True


class Rule:
    """rclpy does not tell who sent a message, so a disagreement is known by its flicker."""

    def __init__(self, inputs: list[Input], now: float) -> None:
        self._inputs = inputs
        self._samples: dict[Input, tuple[str | bool, float]] = {}
        self._publishers: dict[Input, int] = {}
        self._last_bad_at = dict.fromkeys(inputs, -math.inf)
        # When each last went from bad to good and back within its age limit.
        self._relapsed_at = dict.fromkeys(inputs, -math.inf)
        self._awake_at = now
        self._backlog_from = self._backlog_until = -math.inf

    def tick(self, now: float) -> None:
        """Call it every few milliseconds, so that a gap shows that the listener was held up."""
        if now - self._awake_at > _STALL:
            if self._awake_at >= self._backlog_until:
                self._backlog_from = self._awake_at
            self._backlog_until = now + _BACKLOG
        self._awake_at = now

    def hear(self, source: Input, value: str | bool, now: float) -> None:
        """What queued up during a stall is as old as the stall."""
        self.tick(now)
        if value != source.required:
            was_good = source in self._samples and self._samples[source][0] == source.required
            if was_good and now - self._last_bad_at[source] <= source.limit:
                self._relapsed_at[source] = now
            self._last_bad_at[source] = now
        self._samples[source] = (value, self._backlog_from if now < self._backlog_until else now)

    def count_publishers(self, counts: dict[Input, int]) -> None:
        """How many publishers the graph lists for each input."""
        self._publishers = counts

    def reason(self, now: float) -> str | None:
        problems = ((it.topic, self._problem_with(it, now)) for it in self._inputs)
        return "; ".join(f"{topic} {problem}" for topic, problem in problems if problem) or None

    def _problem_with(self, source: Input, now: float) -> str | None:
        if source not in self._samples:
            return "has not been heard"
        value, heard_at = self._samples[source]
        if now - heard_at > source.limit:
            return f"is older than {source.limit:g} s"
        if value == source.required:
            flickers = now - self._relapsed_at[source] <= source.limit
            disagree = flickers and self._publishers.get(source, 0) > 1
            return "has publishers that disagree" if disagree else None
        return "is false" if source.required is True else f'is "{value}", not "{source.required}"'
