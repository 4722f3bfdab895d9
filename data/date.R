# Dates one tree of mammals under two clock models, from an alignment that comes with the R package phangorn.
# Run it in this folder with `Rscript date.R`. It needs phangorn, IQ-TREE 2, and PAML's mcmctree and baseml.

suppressMessages(library(phangorn))
data(Laurasiatherian)

taxa <- c(
  Platypus = "Platypus", Wallaroo = "Wallaroo", Possum = "Possum", Opposum = "Opossum",
  Elephant = "Elephant", Aardvark = "Aardvark", Baboon = "Baboon", Human = "Human", Cebus = "Capuchin",
  Horse = "Horse", Donkey = "Donkey",
  WhiteRhino = "White_rhino", IndianRhin = "Indian_rhino", Pig = "Pig", Cow = "Cow", Sheep = "Sheep",
  Hippo = "Hippo", FinWhale = "Fin_whale", BlueWhale = "Blue_whale", SpermWhale = "Sperm_whale",
  Cat = "Cat", Dog = "Dog", HarbSeal = "Harbour_seal", GraySeal = "Grey_seal", FurSeal = "Fur_seal"
)
# Soft bounds in millions of years, on the common ancestor of two taxa. README.md has their source.
# (In the usual unit of 100 million years, Debian's PAML 4.9j aborts while it writes the intervals.)
calibrations <- list(
  Mammalia = c("Platypus", "Human", "B(164.9,251.254)"),
  Theria = c("Opossum", "Human", "B(121.56,169.6)"),
  Placentalia = c("Elephant", "Human", "B(61.6,164.6)")
)

folder <- file.path(getwd(), "mammal-ages")
dir.create(folder, showWarnings = FALSE)
setwd(tempdir())
cells <- toupper(as.character(Laurasiatherian))[names(taxa), ]
writeLines(c(paste(dim(cells), collapse = " "), paste0(taxa, "  ", apply(cells, 1, paste, collapse = ""))), "all.phy")

stopifnot(system2("iqtree2", "-s all.phy -m GTR+G -T 1 --seed 1 --quiet") == 0)
tree <- root(read.tree("all.phy.treefile"), "Platypus", resolve.root = TRUE)
tree$edge.length <- NULL
tree$node.label <- rep("", tree$Nnode)
for (name in names(calibrations)) {
  tree$node.label[getMRCA(tree, calibrations[[name]][1:2]) - Ntip(tree)] <- name
}
newick <- write.tree(tree)
for (name in names(calibrations)) newick <- sub(name, sQuote(calibrations[[name]][3], FALSE), newick)
writeLines(c(paste(Ntip(tree), 1), newick), "calibrated.nwk")

mcmctree <- function(usedata, clock) {
  settings <- c(
    seed = 1, seqfile = "all.phy", treefile = "calibrated.nwk", outfile = "out.txt", ndata = 1,
    usedata = usedata, clock = clock, model = 4, alpha = 0.5, ncatG = 4, cleandata = 0, # HKY+G
    BDparas = "0.01 0.01 0.1", rgene_gamma = "2 1000 1", sigma2_gamma = "1 10 1",
    print = 1, burnin = 10000, sampfreq = 10, nsample = 10000
  )
  writeLines(paste(names(settings), "=", settings), "mcmctree.ctl")
  stopifnot(system2("mcmctree", "mcmctree.ctl", stdout = FALSE) == 0)
}

# The first run only prepares the approximate likelihood that the others use.
mcmctree(usedata = 3, clock = 2)
stopifnot(file.rename("out.BV", "in.BV"))
clocks <- c("relaxed-clock" = 2, "strict-clock" = 1)
for (name in names(clocks)) {
  mcmctree(usedata = "2 in.BV", clock = clocks[[name]])
  stopifnot(file.copy("FigTree.tre", file.path(folder, paste0(name, ".tre")), overwrite = TRUE))
}
