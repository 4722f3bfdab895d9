// Turns the visible part of a scene into Plotly traces. Whatever is too small to see is left out.
(function (ns) {
  "use strict";

  const FONT = "Arial, Arimo, 'Liberation Sans', Helvetica, sans-serif";
  const AGREED = "#b8c0cb";
  const BEND = 0.15; // pixels
  const LEAST_ROW = 10.5; // pixels that a readable name needs
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  // Plotly reads markup in text.
  const escaped = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const canvas = document.createElement("canvas").getContext("2d");

  function textWidth(text, size) {
    canvas.font = `${size}px ${FONT}`;
    return canvas.measureText(text).width;
  }

  // Trees from one file differ only at the ends of their names, which `keepEnd` keeps. Other names lose
  // their middle, since a folded row's ends in its size.
  function shortened(text, size, room, keepEnd = false) {
    if (textWidth(text, size) <= room) return text;
    const letters = Array.from(text);
    const cut = (count) =>
      letters.slice(0, keepEnd ? 0 : count >> 1).join("") +
      "…" +
      letters.slice(keepEnd ? -count : (count >> 1) - count).join("");
    let count = Math.ceil((letters.length * room) / textWidth(text, size)) + 2;
    while (count > 1 && textWidth(cut(count), size) > room) count--;
    return cut(count);
  }

  function line(x, y, colour, width, dash, more) {
    const pattern = dash.length
      ? dash.map((length) => `${(length * Math.max(width, 1.2)).toFixed(1)}px`).join(",")
      : "solid";
    return {
      type: "scatter",
      mode: "lines",
      x,
      y,
      line: { color: colour, width, dash: pattern, simplify: false },
      ...more,
    };
  }

  // Lists the nodes to draw. A subtree thinner than a pixel or two is drawn as one line to its tips.
  function visibleNodes(tree, view) {
    const nodes = [];
    const thin = (view.crowded ? 2.5 : 1.2) / view.pitch;
    for (let node = 0; node < tree.parent.length;) {
      const hidden = tree.bottom[node] < view.reach[0] || tree.top[node] > view.reach[1];
      const isFork = tree.end[node] > node + 1;
      const closed = isFork && tree.leafY[tree.stop[node] - 1] - tree.leafY[tree.start[node]] < thin;
      if (!hidden) nodes.push({ node, closed });
      node = hidden || closed ? tree.end[node] : node + 1;
    }
    return nodes;
  }

  // Dense trees would paint over each other, so there all are grey but for their contradicted branches.
  function denseTraces(trees, view) {
    const grey = trees.map(({ tree, nodes }) => treeTrace({ ...tree, dash: [] }, nodes, view));
    const [x, y] = ["x", "y"].map((axis) => grey.flatMap((trace) => [...trace[axis], null]));
    const coloured = trees.map(({ tree, nodes }) => {
      const contradicted = nodes.filter(({ node }) => !node || tree.differences[node]);
      return treeTrace(tree, contradicted, view, true);
    });
    return [line(x, y, AGREED, view.lineWidth, [], { name: "agreed" }), ...coloured];
  }

  // Plotly's time goes by the point, so a branch keeps only those at which it visibly bends.
  function bends(tree, node, view) {
    const [first, last] = [tree.first[node], tree.first[node + 1] - 1];
    const at = (point) => [view.toX(tree.x[point]) * view.width, tree.y[point] * view.pitch];
    const kept = [first];
    for (let point = first + 1; point < last; point++) {
      const [[ax, ay], [x, y], [bx, by]] = [kept.at(-1), point, point + 1].map(at);
      const off = Math.abs((bx - ax) * (y - ay) - (by - ay) * (x - ax));
      if (off > BEND * Math.hypot(bx - ax, by - ay)) kept.push(point);
    }
    return [...kept, last];
  }

  // One unbroken line that retraces its branches paints far faster than many short ones, but spoils dashes.
  function treeTrace(tree, nodes, view, apart = tree.dash.length > 0) {
    const x = [];
    const y = [];
    const add = (point) => {
      x.push(view.toX(tree.x[point]));
      y.push(tree.y[point]);
    };
    const points = new Map(nodes.map(({ node }) => [node, bends(tree, node, view)]));
    const climb = (node) => points.get(node).forEach(add);
    const path = [];
    for (const { node, closed } of nodes) {
      if (!apart) {
        while (path.length && path.at(-1) !== tree.parent[node]) climb(path.pop());
        path.push(node);
      } else if (x.length && tree.parent[node] !== path.pop()) {
        x.push(null);
        y.push(null);
      }
      if (apart) path.push(node);
      points.get(node).toReversed().forEach(add);
      if (closed) add(tree.first[tree.end[node] - 1]);
    }
    return line(x, y, tree.colour, view.lineWidth, tree.dash, {
      name: escaped(tree.name),
      meta: tree.number,
    });
  }

  function strokeTrace(stroke, view) {
    const x = [];
    const y = [];
    const seen = new Set();
    for (let from = 0, to = 0; from < stroke.x.length; from = to + 1) {
      let [top, bottom] = [Infinity, -Infinity];
      for (to = from; to < stroke.x.length && !Number.isNaN(stroke.y[to]); to++) {
        top = Math.min(top, stroke.y[to]);
        bottom = Math.max(bottom, stroke.y[to]);
      }
      if (bottom < view.reach[0] || top > view.reach[1]) continue;
      if (view.pitch < 2) {
        const pixels = [stroke.y[from] * view.pitch, stroke.y[to - 1] * view.pitch, view.toX(stroke.x[to - 1]) * view.width];
        const spot = pixels.map((pixel) => Math.round(pixel / 3)).join();
        if (seen.has(spot)) continue;
        seen.add(spot);
      }
      for (let point = from; point < to; point++) {
        x.push(view.toX(stroke.x[point]));
        y.push(stroke.y[point]);
      }
      x.push(null);
      y.push(null);
    }
    const width =
      stroke.width > 1
        ? Math.max(view.lineWidth * stroke.width, ns.clamp(view.pitch, 3, 1.33 * stroke.width))
        : Math.max(view.lineWidth * stroke.width, 0.8);
    return line(x, y, stroke.colour, width, stroke.dash, {
      name: stroke.name,
      opacity: stroke.width <= 1 && view.pitch < 2 ? 0.5 : 1,
    });
  }

  // All polygons of a colour make one path.
  function areaShape(area, view) {
    let path = "";
    let lastY = -Infinity;
    const corners = area.x.columns;
    for (let from = 0; from < area.x.length; from += corners) {
      const top = area.y[from];
      // A row within a pixel of the last adds nothing, but one row may have several polygons.
      const crowded = top !== lastY && Math.abs(top - lastY) * view.pitch < 0.7;
      if (top < view.reach[0] || top > view.reach[1] || crowded) continue;
      lastY = top;
      const middle = (top + area.y[from + corners - 1]) / 2;
      const grow = Math.max(1, (area.over ? 1 : 3) / view.pitch);
      for (let point = from; point < from + corners; point++) {
        path += `${point === from ? "M" : "L"}${view.toX(area.x[point])},${middle + (area.y[point] - middle) * grow}`;
      }
      path += "Z";
    }
    const outline = { color: area.edge || area.fill, width: area.edge && view.pitch > 5 ? 1 : 0 };
    const fill = (view.pitch < 5 && area.dense_fill) || area.fill;
    return { type: "path", path, fillcolor: fill, line: outline, layer: area.over ? "above" : "below" };
  }

  // Where rows are too dense for every name, the lit ones come first, then extra rows and moves, then the rest.
  function visibleNames(names, view, lit) {
    const inside = [];
    if (names.blank) return { inside, shown: inside };
    names.y.forEach((y, index) => y >= view.reach[0] && y <= view.reach[1] && inside.push(index));
    const spacing = names.y.length > 1 ? (names.y[1] - names.y[0]) * view.pitch : Infinity;
    if (spacing >= LEAST_ROW) return { inside, shown: inside };
    const stride = Math.ceil((LEAST_ROW + 1) / spacing);
    const blocked = new Uint8Array(names.y.length);
    const shown = [];
    const rounds = [(index) => lit.has(names.taxon[index]), (index) => names.moved[index], () => true];
    for (const wanted of rounds) {
      for (const index of inside) {
        if (blocked[index] || !wanted(index)) continue;
        blocked.fill(1, Math.max(index - stride + 1, 0), index + stride);
        shown.push(index);
      }
    }
    return { inside, shown };
  }

  const tagsWidth = (tags, size, gap) =>
    tags.reduce((sum, [text]) => sum + gap * size + textWidth(text, size), 0);

  // The pixel at which a name starts, or for one that is set to the right, ends.
  function nameStart(names, index, view) {
    if (!names.x) return view.toX(names.column + Number(names.right)) * view.width;
    // Where it is as tall as several rows, it follows the furthest of their tips.
    const near = Math.floor((0.55 * view.text) / view.pitch);
    const tip = Math.max(...names.x.slice(Math.max(index - near, 0), index + near + 1));
    return view.toX(tip) * view.width + names.indent[index] * view.text;
  }

  function nameBox({ tagGap }, names, index, view) {
    const across = (textWidth(names.text[index], view.text) + tagsWidth(names.tags[index], view.text, tagGap)) / 2;
    const x = nameStart(names, index, view) + (names.right ? -across : across);
    return { x, y: names.y[index] * view.pitch, across, down: 0.45 * view.text };
  }

  function nameTraces(names, shown, view, { tagGap, leader }) {
    const far = view.toX(names.column + Number(!names.right));
    const room = (index) => Math.abs(far * view.width - nameStart(names, index, view));
    const way = names.right ? -1 : 1;
    // In a narrow column, tags that would leave no room for their name are left to the tooltip.
    const tagsOf = (index) => {
      const left = room(index) - tagsWidth(names.tags[index], view.text, tagGap);
      return left < Math.min(room(index) / 3, textWidth(names.text[index], view.text) - 1) ? [] : names.tags[index];
    };
    const texts = shown.map((index) =>
      shortened(names.text[index], view.text, room(index) - tagsWidth(tagsOf(index), view.text, tagGap)),
    );
    const x = [];
    const y = [];
    const tags = [];
    shown.forEach((index, at) => {
      if (!names.leader[index] && !names.tags[index].length) return;
      let end = nameStart(names, index, view) + way * textWidth(texts[at], view.text);
      for (const [text, colour] of tagsOf(index)) {
        const width = textWidth(text, view.text);
        end += way * (tagGap * view.text + width);
        tags.push({ x: end - (way * width) / 2, y: names.y[index] * view.pitch, text, colour });
      }
      if (!names.leader[index]) return;
      x.push((end + way * 4) / view.width, far, null);
      y.push(names.y[index], names.y[index], null);
    });
    const labels = {
      type: "scatter",
      mode: "text",
      name: "taxa",
      x: shown.map((index) => nameStart(names, index, view) / view.width),
      y: shown.map((index) => names.y[index]),
      text: texts.map((text, at) => ns.slanted(text, names.text[shown[at]], names.italic[shown[at]])),
      textposition: names.right ? "middle left" : "middle right",
      textfont: {
        family: FONT,
        size: view.text,
        color: shown.map((index) => names.colour[index]),
      },
    };
    return [
      line(x, y, leader.colour, 1, leader.dash, { name: "leaders" }),
      labels,
      ns.textTrace("tags", tags, view, { size: view.text }),
    ];
  }

  // Returns the traces and shapes, and what was drawn, for the pointer to find.
  function draw(scene, view, front) {
    const trees = scene.trees.map((tree) => ({ tree, nodes: visibleNodes(tree, view) }));
    const marks = scene.marks.map((kind) => ns.drawRings(kind, view));
    const lit = new Set(scene.lit);
    const names = scene.names.map((column) => ({ names: column, ...visibleNames(column, view, lit) }));
    const greyed = view.dense && !front && !scene.sideBySide && scene.trees[0]?.differences.length > 0;
    const treeTraces = greyed
      ? denseTraces(trees, view)
      : trees.map(({ tree, nodes }) => treeTrace(tree, nodes, view));
    const [pies, symbols] = [ns.drawPies(scene, view), ns.drawSymbols(scene, view)];
    const rings = [...marks.flatMap(({ shown }) => shown), ...symbols.shown];
    const labels = ns.drawLabels(scene, view, treeTraces, rings, pies.shown);
    const plotted = scene.strokes.filter((stroke) => !ns.isPainted(scene, stroke));
    const strokes = plotted.map((stroke) => strokeTrace(stroke, view));
    const lines = [...treeTraces, ...strokes.filter((_, index) => plotted[index].width <= 1)];
    const callouts = ns.drawCallouts(scene, view, lines, names[0], symbols.shown);
    const values = ns.gridValues(scene, view);
    const traces = [
      ...strokes,
      ...treeTraces,
      ...marks.map((kind) => kind.trace),
      ...symbols.traces,
      ...names.flatMap((column) => nameTraces(column.names, column.shown, view, scene)),
      ...labels.traces,
      ...callouts.traces,
      values,
    ];
    const shapes = scene.areas.map((area) => areaShape(area, view)).filter((shape) => shape.path);
    return {
      // Each trace costs Plotly time, even an empty one.
      traces: traces.filter((trace) => trace.x.length),
      shapes: [...shapes, ...pies.shapes, ...callouts.shapes],
      pies: [...pies.shown, ...callouts.shown],
      hasValues: values.x.length > 0,
      shrunk: callouts.thinned,
      symbols: symbols.shown,
      numbers: labels.numbers,
      greyed,
      trees,
      marks,
      thinned: names.some((column) => column.shown.length < column.inside.length),
    };
  }

  Object.assign(ns, { FONT, LEAST_ROW, clamp, escaped, textWidth, tagsWidth, shortened, nameBox, line, draw });
})((window.phylolayers ??= {}));
