"""What the reference with its pies and the overlay of a branch's rivals share: counts and lists."""

from collections.abc import Mapping
from typing import TypeVar, cast

from ..._findings.concordance import Concordance
from ..._layout.result import Layout
from ..._messages.findings import Asked, Change, Findings
from ..._messages.words import counted
from ..._options import Options
from ..._prepare.concordance import Counted, counted_genes
from ..._reading.trees import Reading
from ..._report.concordance import files, lists, words
from ..._study import Controls, Study, Table, TreeRoles, View
from ..._trees.comparison import Comparison
from .layout import Annotated
from .scene import colours

_L = TypeVar("_L", bound=Layout)


class OfGenes(View[_L]):
    controls = Controls("Branches", lacks=("difference",))
    has_moves = False

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return counted_genes(inputs, options)

    def concordance(self, study: Study) -> Concordance:
        return cast(Annotated, study.layout).concordance

    def subject(self, study: Study) -> str:
        found = self.concordance(study)
        return f"The {counted(len(found.numbers), 'gene')} and {words.reference_name(found)}"

    def roles(self, study: Study) -> TreeRoles:
        found = self.concordance(study)
        return TreeRoles(found.number, {found.number: found.reference})

    def findings(self, study: Study, asked: Asked) -> Findings:
        return lists.branch_list(self.concordance(study), asked, study.options.branch, colours(study.style))

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        return lists.opening(self.concordance(study).branches[number - 1]) if mark == "rivals" else None

    def tables(self, study: Study) -> dict[str, Table]:
        found = self.concordance(study)
        return {
            "branches": Table("Branches CSV", lambda own: files.branches_csv(found, own.inputs)),
            "genes": Table("Genes CSV", lambda own: files.genes_csv(found, own.inputs)),
        }

    def download(self, study: Study, kind: str, which: Mapping[str, int]) -> tuple[str, bytes]:
        found = self.concordance(study)
        genes = found.branches[which["branch"] - 1].rivals[which["rival"]].genes
        stem = f"branch-{which['branch']:d}-rival-{which['rival'] + 1:d}-genes"
        if kind == "genes":
            return f"{stem}.csv", files.genes_csv(found, study.inputs, genes)
        return f"{stem}.nwk", files.genes_newick(study.inputs, genes)

    def outdated(self, study: Study, now: Comparison) -> str:
        saved, found = self.concordance(study), cast(Counted, now).concordance
        comparable = saved.number == found.number and not found.is_consensus
        miscounted = comparable and _answers(saved) != _answers(found)
        said = "the genes or the commonest rival of a branch were miscounted" if miscounted else ""
        return super().outdated(study, now) or said


def _answers(found: Concordance) -> list[tuple[int, ...]]:
    return sorted((*own.counts, *(len(rival.genes) for rival in own.rivals[:1])) for own in found.branches)
