"""When a search must end."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """A deadline on the monotonic clock, and a question that ends the search early."""

    deadline: float = math.inf
    stopped: Callable[[], bool] = lambda: False

    @classmethod
    def of(cls, seconds: float, stopped: Callable[[], bool] = lambda: False) -> "Budget":
        return cls(time.monotonic() + seconds, stopped)

    def sooner(self, seconds: float) -> "Budget":
        return Budget(self.deadline - seconds, self.stopped)

    def left(self) -> float:
        """Return the seconds that remain."""
        return 0.0 if self.stopped() else max(0.0, self.deadline - time.monotonic())

    def spent(self) -> bool:
        return self.left() == 0.0


UNLIMITED = Budget()
