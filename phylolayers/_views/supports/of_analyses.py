"""What the tree, the overlay of a branch's rivals and the grid of clades share: verdicts and lists."""

from typing import TypeVar

from ..._findings.supports import Judged
from ..._findings.supports.check import check_opinions
from ..._folding.labels import Namer
from ..._layout.result import Layout
from ..._messages.findings import Asked, Button, Change, Findings
from ..._options import Options
from ..._prepare.analyses import judged_analyses
from ..._reading.trees import Reading
from ..._report.supports import files, lists, words
from ..._stored.trees import Json
from ..._study import Choices, Controls, Study, Table
from ..._trees.comparison import Comparison
from ..one_tree.views import AtReference
from .saved import judged_from, judged_json

_L = TypeVar("_L", bound=Layout)
CITATION = (
    "Stöver BC, Müller KF (2010). TreeGraph 2: Combining and visualizing evidence from different "
    "phylogenetic analyses. BMC Bioinformatics 11: 7."
)


class OfAnalyses(AtReference[_L, Judged]):
    controls = Controls(
        "Branches",
        lacks=("difference",),
        own=("hide_below", "strong_support", "cells", "clades"),
        unused=("min_support", "supports", "numbers", "marks", "layers"),
    )
    key = "supports"

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return judged_analyses(inputs, options)

    def found_json(self, found: Judged) -> Json:
        return judged_json(found)

    def found_from(self, saved: Json) -> Judged:
        return judged_from(saved)

    def check_found(self, found: Judged) -> None:
        check_opinions(found)

    def subject(self, study: Study) -> str:
        found = self.found(study)
        return f"The supports of {words.described(found, words.in_order(found, study.style))}"

    def listed(self, study: Study, asked: Asked) -> Findings:
        return lists.branch_list(
            self.found(study), study.style, asked, study.options.branch, Namer(study.comparison, study.style)
        )

    def choices(self, study: Study) -> list[Choices]:
        found = self.found(study)
        order = [found.analyses[at] for at in words.in_order(found, study.style)]
        numbers = [own.numbers[0] for own in order]

        def earlier(at: int) -> Change:
            rest = numbers[:at] + numbers[at + 1 :]
            place = at - 1 if at else len(rest)
            return Change({"analysis_order": [*rest[:place], numbers[at], *rest[place:]]})

        buttons = [Button(own.name, earlier(at)) for at, own in enumerate(order)]
        return [Choices("Order of the analyses: click one to move it forward", buttons)] if order[1:] else []

    def tables(self, study: Study) -> dict[str, Table]:
        found = self.found(study)
        tables = {
            "branches": Table("Branches CSV", lambda own: files.splits_csv(found, found.branches, own.style))
        }
        if found.clades:
            tables["clades"] = Table(
                "Clades CSV", lambda own: files.splits_csv(found, found.clades, own.style)
            )
        return tables
