"""How an option is declared, and what follows from its declaration."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from enum import IntEnum
from typing import Any

from .kinds import Kind


class Stage(IntEnum):
    """The steps from trees to a picture, in order. An option affects one of them and all later ones."""

    SURVEY = 1  # the topologies of all trees, drawn or not
    PREPARE = 2
    FOLD = 3
    PLAN = 4
    SOLVE = 5
    LOOK = 6


@dataclass(frozen=True)
class Flag:
    name: str  # without its dashes; none where it is the field's
    kind: Kind
    help: str


@dataclass(frozen=True)
class Setting:
    flags: tuple[Flag, ...]  # the first gives the default and the check
    stage: Stage
    group: str  # its heading in the help and the manual
    when: Callable[[Any], object] | None  # of the Options; where it is false, only the look is affected

    @property
    def kind(self) -> Kind:
        return self.flags[0].kind


def option(
    kind: Kind,
    stage: Stage,
    group: str,
    help: str,
    *,
    flag: str = "",
    also: Flag | None = None,
    when: Callable[[Any], object] | None = None,
) -> Any:
    """Declare a field of `Options` or `Style`, with the first stage that it affects."""
    flags = (Flag(flag, kind, help), *([also] if also else []))
    return field(default=kind.default, metadata={"setting": Setting(flags, stage, group, when)})


def settings_of(owner: Any) -> dict[str, Setting]:
    return {own.name: own.metadata["setting"] for own in fields(owner)}


def check(owner: Any) -> None:
    """Refuse wrong values, and make the others immutable."""
    for name, setting in settings_of(owner).items():
        object.__setattr__(owner, name, setting.kind.check(name, getattr(owner, name)))
