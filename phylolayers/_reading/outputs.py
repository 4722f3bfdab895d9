"""What programs call the files that they write, and so which files of a folder are worth reading."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .._trees.sets import BOOTSTRAP, MCMC
from .tree_names import TREE_ENDINGS, unpacked_name

RESULT, CONSENSUS, ASIDE = (
    "result",
    "consensus",
    "aside",
)  # with BOOTSTRAP and MCMC, what a file is to its run

# Of one run's files, the most telling comes first. What a pattern leaves of a name is the run's.
_OUTPUTS = [
    (program, role, re.compile(pattern))
    for program, role, pattern in (
        ("IQ-TREE", RESULT, r"\.treefile$"),
        ("IQ-TREE", RESULT, r"\.(cf\.tree|tbe\.tree|suptree)$"),
        ("IQ-TREE", CONSENSUS, r"\.contree$"),
        ("IQ-TREE", BOOTSTRAP, r"\.(ufboot|boottrees)$"),
        ("IQ-TREE", ASIDE, r"\.(bionj|parstree|treels|runtrees|tbe\.rawtree)$"),
        ("RAxML-NG", RESULT, r"\.raxml\.support(FBP)?$"),
        ("RAxML-NG", RESULT, r"\.raxml\.support[A-Z]+$"),
        ("RAxML-NG", RESULT, r"\.raxml\.bestTree$"),
        ("RAxML-NG", RESULT, r"\.raxml\.(bestTreeCollapsed|rootedTree)$"),
        ("RAxML-NG", CONSENSUS, r"\.raxml\.consensusTree\w*$"),
        ("RAxML-NG", BOOTSTRAP, r"\.raxml\.bootstraps$"),
        ("RAxML-NG", ASIDE, r"\.raxml\.(mlTrees|ancestralTree|bestPartitionTrees)$"),
        ("RAxML", RESULT, r"RAxML_bipartitions\."),
        ("RAxML", RESULT, r"RAxML_(bipartitionsBranchLabels|fastTreeSH_Support)\."),
        ("RAxML", RESULT, r"RAxML_bestTree\."),
        ("RAxML", RESULT, r"RAxML_(result|rootedTree|fastTree)\.|(?<=.)\.RUN\.\d+$"),
        ("RAxML", CONSENSUS, r"RAxML_\w*ConsensusTree\."),
        ("RAxML", BOOTSTRAP, r"RAxML_bootstrap\."),
        ("PhyML", RESULT, r"_phyml_tree(?![a-z])"),
        ("PhyML", BOOTSTRAP, r"_phyml_boot_trees"),
        ("PhyML", ASIDE, r"_phyml_(rand_trees|trace)"),
        ("MrBayes", RESULT, r"\.con(\.tre)?$"),
        ("MrBayes", MCMC, r"(\.run\d+)?\.t$"),
        ("MrBayes", ASIDE, r"\.trprobs$"),
        ("PhyloBayes", MCMC, r"\d?\.treelist$"),
        (
            "BEAST",
            RESULT,
            r"(?i)(\.trees)?[._-](mcc|map|ccd\d)([._-]?(tree?|nex|nexus|nwk))?$",
        ),  # or RevBayes
        ("OrthoFinder", RESULT, r"SpeciesTree_rooted\.txt$"),
        ("OrthoFinder", RESULT, r"SpeciesTree_rooted_node_labels\.txt$"),
    )
]
_MAYBE_MCMC = re.compile(r"([._-]run_?\d+)?\.trees$")  # also a usual ending for genes
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.(?!\.?/)|Thumbs\.db$|desktop\.ini$)")
_TREE_FILE = re.compile(rf"\.({TREE_ENDINGS})$|(^|/)RAxML_", re.IGNORECASE)
# Reports quote trees, and starting trees are no results. The page's script reads this pattern too.
NOT_RESULTS = (
    r"\.(log|iqtree|mldist|ckp|model|splits\.nex|cf\.branch|cf\.stat|cf\.tree\.nex|best_scheme(\.nex)?"
    r"|best_model\.nex|uniqueseq\.phy|reduced(\.phy)?|startTree|rba|bestModel|TMP|p|mcmc|parts|[tvpl]stat"
    r"|chain|trace|param|monitor|bpdiff|bplist|ops|state|md|py|R|sh|bak"
    r"|fa|fas|fasta|fna|faa|aln|fastq|bam|vcf|pdf|png|jpe?g|svg|html?|docx|zip|tar|tgz|tar\.\w+)(\.gz)?$|~$"
    r"|_phyml_(boot_)?stats[^/]*$"
    r"|(^|/)(RAxML_(info|log|parsimonyTree|randomTree|checkpoint)\.|readme[^/]*$)"
    r"|(^|/)(WorkingDirectory|Potential_Rooted_Species_Trees|Gene_Duplication_Events|Orthologues|Orthogroups"
    r"|Comparative_Genomics_Statistics|Phylogenetic_Hierarchical_Orthogroups|Putative_Xenologs"
    r"|Phylogenetically_Misplaced_Genes)/(?![^/]*\.(treefile|tree?|nwk|newick)$)"
)
_NOT_RESULTS = re.compile(NOT_RESULTS, re.IGNORECASE)


@dataclass(frozen=True)
class Output:
    run: str  # the path without what the program adds
    program: str = ""
    role: str = RESULT
    rank: int = len(_OUTPUTS)


def output_of(path: str) -> Output:
    above, slash, name = unpacked_name(path).rpartition("/")
    for rank, (program, role, pattern) in enumerate(_OUTPUTS):
        if pattern.search(name):
            return Output(above + slash + pattern.sub("", name), program, role, rank)
    return Output(path)


def program_of(path: str) -> str:
    """Return the program that surely wrote a file. Others name their summaries as BEAST does."""
    return output_of(path).program.replace("BEAST", "")


def replicates_pattern() -> str:
    """For the page's script, which leaves these out of a folder that is too large to send."""
    return "|".join(pattern.pattern for _, role, pattern in _OUTPUTS if role in (BOOTSTRAP, MCMC, ASIDE))


def is_tree_file(path: str) -> bool:
    """Say whether a file's name promises trees."""
    return bool(_TREE_FILE.search(unpacked_name(path)))


def is_hidden(path: str) -> bool:
    return bool(_HIDDEN.search(path))


def without_reports(paths: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the paths that may hold results, in natural order, and the reports and the like."""
    seen = sorted((path for path in paths if not is_hidden(path)), key=natural)
    reports = {path: None for path in seen if _NOT_RESULTS.search(path)}
    return [path for path in seen if path not in reports], list(reports)


def natural(path: str) -> tuple[str, str]:
    """Put gene2 before gene10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.casefold()), path


@dataclass(frozen=True)
class Runs:
    """A folder's files, by their names alone. Those in neither part are lesser trees of the same runs."""

    results: list[str]
    samples: dict[str, Output]


def by_runs(sizes: Mapping[str, int]) -> Runs:
    """Take one tree of each run. Where several runs have a sample too, their trees stand for them."""
    outputs = {path: output_of(path) for path in sizes}
    summarised = {output.run for output in outputs.values() if output.program == "BEAST"}
    runs = defaultdict(list)
    for path, output in outputs.items():
        if not output.program and (run := _MAYBE_MCMC.sub("", unpacked_name(path))) in summarised:
            outputs[path] = Output(run, "BEAST", MCMC)
        runs[outputs[path].program, outputs[path].run].append(path)

    results, with_both = set(), []
    samples: set[str] = set()
    for paths in runs.values():
        paths.sort(key=lambda path: (not sizes[path], outputs[path].rank))
        sampled = [path for path in paths if outputs[path].role in (BOOTSTRAP, MCMC)]
        trees = [path for path in paths if outputs[path].role in (RESULT, CONSENSUS)]
        results.update((trees or ([] if sampled else paths))[:1])
        samples.update(sampled)
        if trees and sampled:
            with_both.append(sampled)
        elif len(runs) == 1:  # its best tree and its consensus are there to be compared
            results.update(path for path in trees if outputs[path].role == CONSENSUS)
    unwanted = {path for paths in with_both for path in paths} if len(with_both) > 1 else set()
    wanted = {path: outputs[path] for path in sizes if path in samples and path not in unwanted}
    return Runs([path for path in sizes if path in results], wanted)
