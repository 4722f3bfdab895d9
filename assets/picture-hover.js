// Finds what is under the pointer, and describes it. Names only ever go into textContent.
(function (ns) {
  "use strict";

  const NEAR = 7; // pixels

  const element = (...parts) => ns.element(...parts);
  const cladeOf = (tree, node) => tree.taxa.slice(tree.start[node], tree.stop[node]);

  function listed(taxa, most = 5) {
    if (taxa.length <= most + 1) return taxa.join(", ");
    return `${taxa.slice(0, most).join(", ")} and ${(taxa.length - most).toLocaleString("en")} more`;
  }

  function toSegment(px, py, ax, ay, bx, by) {
    const share = ns.clamp(
      ((px - ax) * (bx - ax) + (py - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1),
      0,
      1,
    );
    return Math.hypot(px - ax - share * (bx - ax), py - ay - share * (by - ay));
  }

  // `x` is a share of the picture's width, `y` a row.
  function find(scene, drawn, view, x, y) {
    const [px, py] = [x * view.width, y * view.pitch];
    if (scene.tracks && px <= view.along.right) return ns.findInTracks(scene, view, px, y);
    const pixelX = (at) => view.toX(at) * view.width;
    const within = (box) => Math.abs(box.x - px) <= box.across + 2 && Math.abs(box.y - py) <= box.down + 2;
    const away = (box) => Math.hypot(box.x - px, box.y - py);
    const isDrawn = ({ pie, size }) => !size || size.across || pie.dot;
    const [mark] = drawn.pies.filter((own) => isDrawn(own) && within(own)).sort((a, b) => away(a) - away(b));
    if (mark?.size && !mark.pie.flag) {
      // A branch without rivals has none to overlay, and a dot is clicked as the fork under it.
      const [tree] = scene.trees;
      const isFork = mark.pie.dot && mark.pie.y % 1;
      const node = isFork ? tree.first.findIndex((point) => tree.y[point] === mark.pie.y) : -1;
      return { ...(node > 0 ? { kind: "fork", tree, node } : { kind: "mark" }), lines: mark.pie.lines };
    }
    if (mark) return { kind: "pie", id: mark.pie.id, lines: mark.pie.lines };
    const number = drawn.numbers.find(within);
    if (number) return { kind: "difference", difference: number.number, clades: number.clades };
    let best = null;
    let least = Math.max(NEAR, view.ring / 2 + 1);
    for (const { marks, shown } of drawn.marks) {
      for (const { index, count, ...at } of shown) {
        const distance = away(at);
        if (distance >= least) continue;
        const [own, node, other] = marks.about.subarray(3 * index, 3 * index + 3);
        const tree = scene.trees[own];
        const kind = marks.conflict ? "conflict" : "crossing";
        const difference = (marks.conflict && tree.differences[node]) || undefined;
        [best, least] = [{ kind, tree, node, other: scene.trees[other], difference, count }, distance];
      }
    }
    if (best) return best;
    const words = ns.wordsAt(scene, drawn.symbols.filter(within), view, px, py);
    const column = view.fromX(x);
    if (words && scene.opensCells)
      return { kind: "cell", number: Math.round(y) * scene.rows + Math.floor((column % 1) * scene.rows) + 1, lines: words };
    if (words) return { kind: "mark", lines: words };
    for (const names of scene.trees.length ? scene.names : []) {
      if (names.x) {
        // These follow their tips, and a fold's triangle lies between the two.
        const index = Math.round(y);
        if (!(index in names.taxon)) continue;
        const { x: middle, across } = ns.nameBox(scene, names, index, view);
        if (px < pixelX(names.x[index]) + 2 || px > middle + across + NEAR) continue;
        const onFold = scene.folds.has(names.taxon[index]) && px < middle - across;
        return { kind: onFold ? "fold" : "name", taxon: names.taxon[index], text: names.text[index] };
      }
      let [from, to] = [names.column, names.column + 1];
      if (names.right) while (scene.columns[to] && !scene.columns[to].share) to++;
      else while (!scene.columns[from - 1].share) from--;
      if (column < from || column > to) continue;
      const index = Math.round((y - names.y[0]) / (names.y[1] - names.y[0] || 1));
      if (!(index in names.taxon)) continue;
      const taxon = names.taxon[index];
      const onFold = scene.folds.has(taxon) && (names.right ? column > to - 1 : column < from + 1);
      return { kind: onFold ? "fold" : "name", taxon, text: names.text[index], moved: names.moved[index] };
    }
    least = NEAR;
    for (const { tree, nodes } of drawn.trees) {
      for (const { node } of nodes) {
        if (tree.bottom[node] < y - NEAR / view.pitch || tree.top[node] > y + NEAR / view.pitch) continue;
        for (let point = tree.first[node]; point + 1 < tree.first[node + 1]; point++) {
          const ends = [point, point + 1].flatMap((at) => [pixelX(tree.x[at]), tree.y[at] * view.pitch]);
          const distance = toSegment(px, py, ...ends);
          if (distance < least) [best, least] = [{ kind: "branch", tree, node }, distance];
        }
      }
    }
    if (!best) return scene.gaps && ns.findInChain(scene, view, column, y);
    const { tree } = best;
    const fork = [best.node, tree.parent[best.node]].find((node) => {
      const point = tree.first[node];
      return (
        node > 0 &&
        tree.end[node] > node + 1 &&
        Math.hypot(pixelX(tree.x[point]) - px, tree.y[point] * view.pitch - py) < NEAR
      );
    });
    return fork ? { kind: "fork", tree, node: fork } : best;
  }

  function swatch(colour) {
    const made = element("i", "swatch");
    made.style.background = colour;
    return made;
  }

  const treeName = (tree) => element("b", "", swatch(tree.colour), tree.name);

  const told = ([text, colour], look = "") => element("div", look, colour && swatch(colour), text);

  function sized(scene, taxa) {
    const count = taxa.reduce((sum, taxon) => sum + (scene.folds.get(taxon) ?? 1), 0);
    return taxa.length > 1 ? `${listed(taxa)} (${count.toLocaleString("en")} taxa)` : taxa[0];
  }

  const fact = (label, value) => element("div", "", element("span", "label", `${label} `), value);

  function describeConflict(scene, { tree, node, other, difference, count }) {
    const rival = ns.rivalOf(tree, node, other);
    const side = (own, at) => {
      const support = own.support[at] ? ` (support ${own.support[at]})` : "";
      return element("div", "side", treeName(own), `${support} groups `, sized(scene, cladeOf(own, at)));
    };
    const title = difference ? `Conflict in difference ${difference}` : "Conflict";
    const joint =
      count > 1 && element("div", "label", `One of ${count.toLocaleString("en")} under this ring`);
    const lines = [element("div", "title conflict", title), joint, side(tree, node)];
    const [one, two] = [new Set(cladeOf(tree, node)), new Set(cladeOf(other, rival))];
    const [inTree, inOther] = [new Set(tree.taxa), new Set(other.taxa)];
    const atStake = [...one, ...two].filter(
      (taxon) => one.has(taxon) !== two.has(taxon) && inTree.has(taxon) && inOther.has(taxon),
    );
    return [...lines, side(other, rival), fact("They disagree on", listed(atStake, 8))];
  }

  function describe(scene, found) {
    if (found.lines) return found.lines.map((line, index) => told(line, index ? "" : "title"));
    if (found.kind === "difference")
      return [
        element("div", "title conflict", `Difference ${found.difference}`),
        element("div", "", `${found.clades.toLocaleString("en")} incompatible clades`),
      ];
    if (found.kind === "conflict") return describeConflict(scene, found);
    if (found.kind === "crossing") {
      const pair = element("div", "", treeName(found.tree), " and ", treeName(found.other));
      return [element("div", "title", "Crossing without conflict"), pair];
    }
    if (found.taxon !== undefined) {
      const lacking = scene.trees.filter((tree) => !tree.taxa.includes(found.taxon)).map((tree) => tree.name);
      return [
        element("div", "title", found.text || found.taxon),
        found.text && found.text !== found.taxon && fact("Taxon", found.taxon),
        ...(scene.facts.get(found.taxon) ?? []).map((line) => told(line)),
        found.moved && element("div", "", "It has an extra row: no one row suits all the trees."),
        lacking.length > 0 && !scene.linked && fact("Not in", listed(lacking)),
      ];
    }
    const { tree, node } = found;
    const taxa = cladeOf(tree, node);
    const length = tree.length[node];
    return [
      element("div", "title", treeName(tree)),
      fact(
        taxa.length > 1 ? "Clade" : "Taxon",
        (tree.cladeName[node] ? `${tree.cladeName[node]}: ` : "") + sized(scene, taxa),
      ),
      (taxa.length > 1 || node in tree.support) && fact("Support", tree.support[node] ?? "none given"),
      node in tree.facts && fact(...tree.facts[node]),
      fact("Length", Number.isNaN(length) ? "none given" : String(Number(length.toPrecision(5)))),
    ];
  }

  Object.assign(ns, { cladeOf, toSegment, find, describe });
})((window.phylolayers ??= {}));
