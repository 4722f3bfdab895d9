# Infers the real example trees from the alignments that come with the R package phangorn.
# Run it in this folder with `Rscript infer.R`. It needs phangorn, IQ-TREE 2 and MrBayes.

suppressMessages(library(phangorn))
data(Laurasiatherian, chloroplast, yeast)

# One letter a cell, for the taxa that `names` maps from phangorn's names to ours.
letters_of <- function(alignment, names) {
  cells <- toupper(as.character(alignment))[names(names), ]
  rownames(cells) <- names
  cells
}

# Write the maximum-likelihood tree with ultrafast bootstrap supports, rooted halfway up the outgroup's branch.
infer <- function(cells, model, outgroup, path) {
  fasta <- tempfile(fileext = ".fasta")
  writeLines(paste0(">", rownames(cells), "\n", apply(cells, 1, paste, collapse = "")), fasta)
  stopifnot(system2("iqtree2", c("-s", fasta, "-m", model, "-B 1000 -T 1 --seed 1 --quiet")) == 0)
  tree <- root(read.tree(paste0(fasta, ".treefile")), outgroup, resolve.root = TRUE, edgelabel = TRUE)
  top <- tree$edge[, 1] == Ntip(tree) + 1
  tree$edge.length[top] <- mean(tree$edge.length[top])
  tree$node.label[1] <- ""
  dir.create(dirname(path), showWarnings = FALSE)
  write.tree(tree, path, digits = 4)
}

# Write MrBayes's majority consensus of two runs under GTR+G, after a burn-in of a quarter.
infer_bayesian <- function(cells, outgroup, path) {
  folder <- tempfile()
  dir.create(folder)
  writeLines(c(
    "#NEXUS", "begin data;", sprintf("dimensions ntax=%d nchar=%d;", nrow(cells), ncol(cells)),
    "format datatype=dna;", "matrix", paste(rownames(cells), apply(cells, 1, paste, collapse = "")), ";", "end;",
    "begin mrbayes;", "set autoclose=yes nowarn=yes seed=1 swapseed=1;", sprintf("outgroup %s;", outgroup),
    "lset nst=6 rates=gamma;", "mcmc ngen=200000 samplefreq=100 nchains=2;", "sumt conformat=simple;", "end;"
  ), file.path(folder, "run.nex"))
  stopifnot(system(sprintf("cd %s && mb run.nex > log", shQuote(folder))) == 0)
  message(tail(grep("Average standard deviation of split frequencies =", readLines(file.path(folder, "log")), value = TRUE), 1))
  file.copy(file.path(folder, "run.nex.con.tre"), path, overwrite = TRUE)
}

# Write a most parsimonious tree, with the supports of 200 bootstrap replicates.
infer_parsimony <- function(cells, outgroup, path) {
  set.seed(1)
  alignment <- phyDat(cells)
  search <- function(sites) optim.parsimony(random.addition(sites), sites, trace = 0)
  tree <- acctran(pratchet(alignment, trace = 0), alignment)
  tree$node.label <- round(prop.clades(tree, bootstrap.phyDat(alignment, search, bs = 200), rooted = FALSE) / 2)
  tree <- root(tree, outgroup, edgelabel = TRUE)
  tree$node.label[1] <- ""
  write.tree(tree, path, digits = 4)
}

mammals <- letters_of(Laurasiatherian, c(
  Platypus = "Platypus", Wallaroo = "Wallaroo", Possum = "Possum", Opposum = "Opossum",
  Elephant = "Elephant", Aardvark = "Aardvark", Baboon = "Baboon", Human = "Human", Cebus = "Capuchin",
  Horse = "Horse", Donkey = "Donkey",
  WhiteRhino = "White_rhino", IndianRhin = "Indian_rhino", Pig = "Pig", Cow = "Cow", Sheep = "Sheep",
  Hippo = "Hippo", FinWhale = "Fin_whale", BlueWhale = "Blue_whale", SpermWhale = "Sperm_whale",
  Cat = "Cat", Dog = "Dog", HarbSeal = "Harbour_seal", GraySeal = "Grey_seal", FurSeal = "Fur_seal"
))
third <- cut(seq_len(ncol(mammals)), 3, labels = c("first", "middle", "last"))
for (part in levels(third)) {
  infer(mammals[, third == part], "GTR+G", "Platypus", sprintf("mammals/%s-third.nwk", part))
}

infer(mammals[, third == "middle"], "GTR+G", "Platypus", "ml-and-bayes/IQ-TREE.nwk")
infer_bayesian(mammals[, third == "middle"], "Platypus", "ml-and-bayes/MrBayes.con.tre")
infer_parsimony(mammals[, third == "middle"], "Platypus", "ml-and-bayes/parsimony.nwk")

plastids <- letters_of(chloroplast, c(
  Gloeo = "Gloeobacter", Trico = "Trichodesmium", Nostoc = "Nostoc", Anabae = "Anabaena",
  Thermo = "Thermosynechococcus", Syn6301 = "Synechococcus_6301", Syn8102 = "Synechococcus_8102",
  Syn6803 = "Synechocystis_6803", Prochl = "Prochlorococcus", Cyanoph = "Cyanophora", Odont = "Odontella",
  Porph = "Porphyra", Cyanid = "Cyanidium", Gracil = "Gracilaria", Nephros = "Nephroselmis",
  Chlamy = "Chlamydomonas", Chlorel = "Chlorella", March = "Marchantia", Arabid = "Arabidopsis"
))
infer(plastids, "Poisson", "Gloeobacter", "chloroplasts/Poisson-model.nwk")
infer(plastids, "cpREV+G", "Gloeobacter", "chloroplasts/cpREV-model.nwk")

yeasts <- letters_of(yeast, c(
  Scer = "S._cerevisiae", Spar = "S._paradoxus", Smik = "S._mikatae", Skud = "S._kudriavzevii",
  Sbay = "S._bayanus", Scas = "S._castellii", Sklu = "S._kluyveri", Calb = "C._albicans"
))
gene <- attr(yeast, "index")$genes
for (name in head(unique(gene), 5)) {
  infer(yeasts[, gene == name], "HKY+G", "C._albicans", sprintf("yeasts/%s.nwk", name))
}

infer(yeasts, "HKY+G", "C._albicans", "yeast-genes/species-tree.nwk")
trees <- vapply(as.character(unique(gene)), function(name) {
  path <- tempfile(fileext = ".nwk")
  infer(yeasts[, gene == name], "HKY+G", "C._albicans", path)
  readLines(path)
}, "")
writeLines(
  c("#NEXUS", "BEGIN TREES;", sprintf("  TREE '%s' = [&R] %s", names(trees), trees), "END;"),
  "yeast-genes/106-genes.nex"
)
