// Unpacks a scene from the server, and fits it to the screen.
(function (ns) {
  "use strict";

  const NAME_SIZE = 12.5;
  const LEAST_NAME_SIZE = 10;
  const DENSE = 3; // pixels for a row, below which the trees cannot be told apart
  const LEAST_TREE_SHARE = 0.3; // of the width; names shrink, and then are cut, to leave it

  function unpacked(value) {
    if (Array.isArray(value)) return typeof value[0] === "object" ? value.map(unpacked) : value;
    if (!value || typeof value !== "object") return value;
    if (value.bdata === undefined)
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, unpacked(inner)]));
    const text = atob(value.bdata);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const array = value.dtype === "f4" ? new Float32Array(bytes.buffer) : new Int32Array(bytes.buffer);
    return Object.assign(array, { columns: value.columns });
  }

  // Adds the height that each subtree and its branch take up, and the width of each column's names.
  function prepared(data) {
    const scene = { ...unpacked(data), folds: new Map(data.folds), facts: new Map(data.facts) };
    for (const tree of scene.trees) {
      const count = tree.parent.length;
      tree.top = new Float32Array(count).fill(Infinity);
      tree.bottom = new Float32Array(count).fill(-Infinity);
      tree.leafY = new Float32Array(tree.taxa.length);
      for (let node = count - 1; node >= 0; node--) {
        for (let point = tree.first[node]; point < tree.first[node + 1]; point++) {
          tree.top[node] = Math.min(tree.top[node], tree.y[point]);
          tree.bottom[node] = Math.max(tree.bottom[node], tree.y[point]);
        }
        if (tree.end[node] === node + 1) tree.leafY[tree.start[node]] = tree.y[tree.first[node]];
        const parent = Math.max(tree.parent[node], 0);
        tree.top[parent] = Math.min(tree.top[parent], tree.top[node]);
        tree.bottom[parent] = Math.max(tree.bottom[parent], tree.bottom[node]);
      }
    }
    for (const names of scene.names) {
      names.blank = !names.text.some(Boolean);
      const length = (index) => names.text[index].length + 4 * names.tags[index].length;
      const longest = [...names.text.keys()].sort((a, b) => length(b) - length(a)).slice(0, 200);
      const width = (index) =>
        ns.textWidth(names.text[index], NAME_SIZE) + ns.tagsWidth(names.tags[index], NAME_SIZE, scene.tagGap);
      scene.columns[names.column].names = names.blank ? 0 : Math.max(...longest.map(width)) + 1;
      if (names.x) names.ems = names.text.map((_, index) => (width(index) + 2) / NAME_SIZE + names.indent[index]);
    }
    return scene;
  }

  // Names that follow their tips let the tree grow, until the first of them meets the margin.
  function stretch(edges, { x, ems }, em) {
    const before = edges[1];
    const tree = x.reduce((most, tip, index) => Math.min(most, (1 - ems[index] * em) / tip), 0.98);
    for (let at = 1; tree > before && at < edges.length; at++)
      edges[at] = tree + ((edges[at] - before) * (1 - tree)) / (1 - before);
  }

  // Sizes in pixels for the ranges x and y. toX turns a scene's x into a share of the picture's width.
  function viewOf(scene, width, height, x, y, grid) {
    const sum = (key) => scene.columns.reduce((total, column) => total + (column[key] ?? 0), 0);
    const em = Math.min(NAME_SIZE, (width * 0.25) / sum("em"));
    const mostNames = grid ? grid.names : width * (1 - LEAST_TREE_SHARE);
    const forNames = Math.min(1, (mostNames - sum("em") * em) / (sum("names") || 1));
    const free = width - sum("em") * em - sum("names") * forNames;
    const edges = [0];
    for (const column of scene.columns) {
      edges.push(
        edges.at(-1) +
          (column.em * em + (column.names ?? 0) * forNames + (column.share / sum("share")) * free) / width,
      );
    }
    const pitch = height / (y[1] - y[0]);
    const text = ns.clamp(Math.min(pitch * 0.9, NAME_SIZE * forNames), LEAST_NAME_SIZE, NAME_SIZE);
    if (scene.names[0]?.x) stretch(edges, scene.names[0], (NAME_SIZE * forNames) / width);
    const lane = scene.laneGap * pitch;
    const last = scene.columns.length - 1;
    // A line that is wider than its lane would hide its neighbour.
    const lineWidth =
      ns.clamp(
        0.72 * lane,
        scene.sideBySide || scene.trees.length === 1 ? (scene.gaps && pitch < 1 ? 0.45 : pitch < 1.5 ? 0.8 : 1.1) : ns.clamp(lane, 0.7, 1.1),
        scene.sideBySide ? 2.2 : 4.5,
      ) * scene.weight;
    const ring = ns.clamp((2.2 * lane + 3) * scene.markScale, 5, 14);
    // The units of `Size` in _render/scene.py.
    const spot = ns.clamp(0.5 * pitch, 7, 10);
    const units = { line: lineWidth, hair: 1, em: text, small: ns.SMALL, ring, rim: ring / 6.5, spot };
    return {
      x,
      y,
      grid,
      edges,
      height,
      pitch,
      width: width / (x[1] - x[0]),
      // A pan shows what lies just outside before the next redraw.
      reach: [y[0] - (y[1] - y[0]) * 0.6, y[1] + (y[1] - y[0]) * 0.6],
      crowded: scene.rows * scene.trees.length > 5000,
      dense: pitch < DENSE,
      wide: [...scene.columns.keys()].filter((column) => scene.columns[column].share),
      lineWidth,
      blended: lane < 1 && !scene.sideBySide && scene.trees.length > 1,
      ring,
      text,
      pixels: ([times, unit]) => times * units[unit],
      toX(at) {
        const column = ns.clamp(Math.floor(at), 0, last);
        return edges[column] + (at - column) * (edges[column + 1] - edges[column]);
      },
      fromX(share) {
        const column = ns.clamp(
          edges.findLastIndex((edge) => edge <= share),
          0,
          last,
        );
        return column + (share - edges[column]) / (edges[column + 1] - edges[column] || 1);
      },
    };
  }

  Object.assign(ns, { NAME_SIZE, prepared, viewOf });
})((window.phylolayers ??= {}));
