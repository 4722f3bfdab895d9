"""What is known of each taxon, from the user's table and from the tips of the trees."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .._messages.notes import InputError, Remedy
from .._messages.words import listed
from .._options import Style
from .._reading.draft import number
from .._reading.grid import MEANT_NA
from .._trees.comparison import Comparison
from .locating import is_title
from .names import matcher
from .spelling import caseless
from .tips import Columns, tip_columns
from .values import FEW_VALUES, are_amounts, blanks_in

_COLOURS_OF = re.compile(r"(.+)__colou?r", re.IGNORECASE)  # as Microreact has it
_STRIPS_OF_TIPS = 2
_NAME_COLUMN = re.compile(r"(display|new|full|tip)[ _.-]?(name|label)|display|label", re.IGNORECASE)


@dataclass
class Traits:
    columns: Columns = field(default_factory=dict)
    colours: Columns = field(
        default_factory=dict
    )  # by a column's title, those that the file gives its values
    of_tips: list[str] = field(default_factory=list)  # the columns that come from the trees
    name_column: str = ""
    names: Mapping[str, str] = field(default_factory=dict)  # to show, by taxon
    lines: list[tuple[str, str | None]] = field(default_factory=list)  # each name in the table, and its taxon
    blanked: dict[str, set[str]] = field(default_factory=dict)  # by title, the words taken for no value
    strips: Sequence[str] = ()  # the columns to draw

    @property
    def describing(self) -> list[str]:
        """The columns whose values may name a group of taxa."""
        asked = (own for own in self.columns if own not in self.of_tips or own in self.strips)
        return [own for own in asked if not (own == self.name_column and _NAME_COLUMN.fullmatch(own))]

    def varies(self, title: str) -> bool:
        """Say whether a column has more categories than there are colours."""
        values = set(self.columns[title].values())
        return len(values) > FEW_VALUES and not are_amounts(title, values)

    def could_name(self, title: str) -> bool:
        """Say whether a column has words, most of them for one taxon each."""
        values = set(self.columns[title].values())
        return 2 * len(values) > len(self.columns[title]) and any(number(own) is None for own in values)


def traits_in(comparison: Comparison, style: Style) -> Traits:
    taxa = {taxon for tree in comparison.trees for taxon in tree.taxa} if style.table else ()
    return traits_of(style, taxa, comparison.renamed, tip_columns(comparison.trees))


def traits_of(style: Style, taxa: Collection[str], renamed: Callable[[str], str], tips: Columns) -> Traits:
    """Match the table's lines to the taxa. Of several lines for one taxon, the first counts."""
    traits = _from_table(style, taxa, renamed) if any(style.table) else Traits()
    for title, values in tips.items():
        if title not in traits.columns:
            _add(traits, title, values, style)
            traits.of_tips.append(title)
    own = [title for title in traits.columns if title not in traits.of_tips and traits.columns[title]]
    named = [title for title in traits.columns if _is_called(title, style.names_from)]
    if titles := named or list(filter(_NAME_COLUMN.fullmatch, own)):
        traits.name_column, names = titles[0], traits.columns[titles[0]]
        uses = Counter(names.values())  # two rows of one name could not be told apart
        traits.names = {t: f"{name} ({t})" if named and uses[name] > 1 else name for t, name in names.items()}
    # Tips often carry dozens of remarks, so unasked only the first that sort them into groups are drawn.
    sorting = [title for title in traits.of_tips if _sorts(traits.columns[title])][:_STRIPS_OF_TIPS]
    chosen = [title for wanted in style.strips for title in traits.columns if _is_called(title, wanted)]
    # A value that all taxa have, such as the domain of a lineage, tells nothing beside other strips.
    telling = [
        title for title in own if list(Counter(traits.columns[title].values()).values()) != [len(taxa)]
    ]
    usual = [title for title in (telling or own) + sorting if title != traits.name_column]
    traits.strips = chosen if style.strips else usual
    return traits


def _sorts(column: Mapping[str, str]) -> bool:
    values = set(column.values())
    return 1 < len(values) <= min(FEW_VALUES, len(column) // 2) and any(number(own) is None for own in values)


def _from_table(style: Style, taxa: Collection[str], renamed: Callable[[str], str]) -> Traits:
    spelled, loosely = matcher(taxa), matcher(taxa if style.ignore_case else (), caseless)

    def match(name: str) -> str | None:
        return spelled(name) or spelled(renamed(name)) or loosely(name)

    header, *lines = filter(None, style.table)
    if match(header[0]) and not (len(header) > 1 and all(map(is_title, header[:2]))):
        # Lines that a caller passed need no header.
        header, lines = ["taxon", *(f"column {at}" for at in range(2, len(header) + 1))], [header, *lines]
    traits = Traits(lines=[(line[0], match(line[0])) for line in lines])
    by_taxon: dict[str, Sequence[str]] = {}
    for (_, taxon), line in zip(traits.lines, lines, strict=True):
        if taxon is not None:
            by_taxon.setdefault(taxon, line)
    columns: Columns = {}
    for at, title in enumerate(header[1:], 1):
        columns.setdefault(title, {taxon: line[at] for taxon, line in by_taxon.items() if at < len(line)})
    for title in list(columns):
        if (found := _COLOURS_OF.fullmatch(title)) and found[1] in columns:
            pairs = ((columns[found[1]].get(taxon), colour) for taxon, colour in columns.pop(title).items())
            traits.colours[found[1]] = {v: c for v, c in pairs if v and re.fullmatch("#[0-9a-fA-F]{6}", c)}
    for title, values in columns.items():
        # Lines of taxa that are not drawn have a say too, so that NA means the same in every picture.
        at = header.index(title, 1)
        _add(traits, title, values, style, [line[at] for line in lines if at < len(line)])
    return traits


def _add(traits: Traits, title: str, values: dict[str, str], style: Style, cells: Iterable[str] = ()) -> None:
    uses = Counter(cells or values.values())
    blanks = blanks_in(uses, traits.colours.get(title, ()))
    merged = {value: own[0] for own in spellings(uses) for value in own} if style.ignore_case else {}
    merged[MEANT_NA] = "NA"
    traits.columns[title] = {
        t: merged.get(value, value) for t, value in values.items() if value not in blanks
    }
    traits.blanked[title] = blanks.intersection(values.values()) - {""}


def spellings(uses: Counter[str]) -> list[list[str]]:
    """Group the values that differ only in case or word breaks, the commonest first. Aa and aa are two."""
    groups = defaultdict(list)
    for value in sorted(uses, key=lambda value: (-uses[value], value)):
        if len(value) > 2:
            groups[caseless(value)].append(value)
    return [group for group in groups.values() if len(group) > 1]


def _is_called(title: str, wanted: str) -> bool:
    return bool(wanted) and caseless(title) == caseless(wanted)


def column_title(columns: Columns, wanted: str, purpose: str = "to group by", kind: str = "group-by") -> str:
    """Return the title of a column, in whatever case it was asked for."""
    if not columns:
        raise InputError(
            f"The column “{wanted}” {purpose} needs a table with a line for each taxon.",
            kind,
            [Remedy("Add a table", asks="table")],
        )
    for title in (wanted, *columns):
        if title in columns and _is_called(title, wanted):
            return title
    raise InputError(
        f"The table has no column “{wanted}” {purpose}. Beside the taxa, it has "
        f"{listed((f'“{title}”' for title in columns), 12)}.",
        kind,
    )
