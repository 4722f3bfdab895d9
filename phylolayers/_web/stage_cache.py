"""The page's cache for the pipeline. A change of options repeats only the stages that it affects."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from threading import BoundedSemaphore
from typing import TypeVar

from .._options import Options, Style, stage_key
from .._options.settings import Stage
from .state import State
from .store import Store

_T = TypeVar("_T")


def key_of(state: State, stage: Stage, options: Options, style: Style) -> str:
    return state.key(stage.name, stage_key(stage, options, style))


@dataclass(frozen=True)
class StageCache:
    store: Store
    state: State
    slots: BoundedSemaphore  # for the stages that search
    last: Stage = Stage.SOLVE  # later ones are not kept

    def __call__(self, stage: Stage, options: Options, style: Style, make: Callable[[], _T]) -> _T:
        if stage > self.last:
            return make()

        def made() -> tuple[float, _T]:
            with self.slots if stage >= Stage.FOLD else nullcontext():
                return options.time_limit, make()

        def size(kept: tuple[float, _T]) -> int:
            return getattr(kept[1], "size", 0)

        key = key_of(self.state, stage, options, style)
        limit, value = self.store.remembered(key, made, size)
        # A result serves every time limit, unless its own cut it short.
        if getattr(value, "cut_short", False) and limit != options.time_limit:
            _, value = self.store.remembered((key, options.time_limit), made, size)
        return value
