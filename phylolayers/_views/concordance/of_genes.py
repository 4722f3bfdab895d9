"""What the reference with its pies and the overlay of a branch's rivals share: counts and lists."""

from collections.abc import Mapping
from typing import TypeVar, cast

from ..._findings.concordance import Concordance
from ..._findings.concordance.check import check_counts
from ..._folding.labels import Namer
from ..._layout.result import Layout
from ..._messages.findings import Asked, Button, Change, Findings
from ..._options import Options
from ..._prepare.concordance import counted_genes
from ..._prepare.species import INDIVIDUALS, PARALOGUES
from ..._reading.trees import Reading
from ..._report.concordance import files, lists, words
from ..._report.concordance.duplications import duplications_csv
from ..._stored.trees import Json
from ..._study import Choices, Controls, Study, Table
from ..._trees.comparison import Comparison
from ..._trees.marked import Marked
from ..one_tree.views import AtReference
from .saved import concordance_from, concordance_json

_L = TypeVar("_L", bound=Layout)


class OfGenes(AtReference[_L, Concordance]):
    controls = Controls("Branches", lacks=("difference",))
    key = "concordance"

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return counted_genes(inputs, options)

    def found_json(self, found: Concordance) -> Json:
        return concordance_json(found)

    def found_from(self, saved: Json) -> Concordance:
        return concordance_from(saved)

    def check_found(self, found: Concordance) -> None:
        check_counts(found)

    def subject(self, study: Study) -> str:
        found = self.found(study)
        return f"The {words.counted_trees(found)} and {words.reference_name(found)}"

    def listed(self, study: Study, asked: Asked) -> Findings:
        return lists.branch_list(
            self.found(study), asked, study.options.branch, Namer(study.comparison, study.style), study.style
        )

    def choices(self, study: Study) -> list[Choices]:
        found, options = self.found(study), study.options

        def button(text: str, on: bool, **changes: object) -> Button:
            return Button(text, Change({"branch": None, "duplications": None} | changes), on)

        pies = {f"{found.noun}s": False, "quartets": True}
        shown = [button(text, on == options.quartets, quartets=on or None) for text, on in pies.items()]
        choices = [Choices("Pies show", shown)]
        if found.species or found.duplications:
            kinds = {INDIVIDUALS: bool(found.species), PARALOGUES: bool(found.duplications)}
            choices.append(
                Choices(
                    "Several tips of a species are", [button(*own, copies=own[0]) for own in kinds.items()]
                )
            )
        if study.style.table and (options.species_from or not options.species):
            columns = [(title, title == options.species_from) for title in study.style.table[0][1:]]
            buttons = [button(title, on, species_from=None if on else title) for title, on in columns]
            choices.append(Choices("Count by the species or groups in", buttons))
        return choices

    def tables(self, study: Study) -> dict[str, Table]:
        found = self.found(study)
        tables = {
            "branches": Table("Branches CSV", lambda own: files.branches_csv(found, own.inputs)),
            "genes": Table(
                f"{words.wholes(found).title()} CSV", lambda own: files.genes_csv(found, own.inputs)
            ),
        }
        if found.duplications:
            tables["duplications"] = Table(
                "Duplications CSV", lambda own: duplications_csv(found, own.inputs)
            )
        return tables

    def download(self, study: Study, kind: str, which: Mapping[str, int]) -> tuple[str, bytes]:
        found = self.found(study)
        if "clade" in which:
            stem, families = f"duplications-{which['clade']:d}", found.duplicated[which["clade"] - 1].families
            if kind == "families":
                return f"{stem}.csv", duplications_csv(found, study.inputs, which["clade"])
            return f"{stem}.nwk", files.genes_newick(study.inputs, families)
        genes = found.branches[which["branch"] - 1].rivals[which["rival"]].genes
        stem = f"branch-{which['branch']:d}-rival-{which['rival'] + 1:d}-genes"
        if kind == "genes":
            return f"{stem}.csv", files.genes_csv(found, study.inputs, genes)
        return f"{stem}.nwk", files.genes_newick(study.inputs, genes)

    def outdated(self, study: Study, now: Comparison) -> str:
        saved, found = self.found(study), cast(Marked[Concordance], now).found
        comparable = saved.number == found.number and not found.is_consensus
        miscounted = comparable and _answers(saved) != _answers(found)
        said = "the genes or the commonest rival of a branch were miscounted" if miscounted else ""
        return super().outdated(study, now) or said


def _answers(found: Concordance) -> list[tuple[int, ...]]:
    return sorted((*own.counts, *(len(rival.genes) for rival in own.rivals[:1])) for own in found.branches)
