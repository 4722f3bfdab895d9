// The clade of another tree that contradicts a clade most closely. It is found on hover, so no drag pays for it.
(function (ns) {
  "use strict";

  // Returns the node of `other` that is incompatible with the clade and differs in the fewest common taxa, or -1.
  function rivalOf(tree, node, other) {
    const [clade, known] = [new Set(ns.cladeOf(tree, node)), new Set(tree.taxa)];
    // How many of the other tree's first taxa are in the clade, and in the tree at all.
    const [inClade, inTree] = [[0], [0]];
    for (const taxon of other.taxa) {
      inClade.push(inClade.at(-1) + Number(clade.has(taxon)));
      inTree.push(inTree.at(-1) + Number(known.has(taxon)));
    }
    const size = inClade.at(-1);
    let [best, least] = [-1, Infinity];
    for (let at = other.parent.length - 1; at > 0; at--) {
      const [both, theirs] = [inClade, inTree].map((sums) => sums[other.stop[at]] - sums[other.start[at]]);
      const apart = size + theirs - 2 * both;
      if (both > 0 && both < size && both < theirs && apart < least) [best, least] = [at, apart];
    }
    return best;
  }

  Object.assign(ns, { rivalOf });
})((window.phylolayers ??= {}));
