// The lines of a chain of trees: paints them, finds the one under the pointer, and lights some.
(function (ns) {
  "use strict";

  const NEAR = 6; // pixels
  const MOST_LIT = 2000;

  // By taxon, the place of its tip.
  function tipsOf(tree) {
    if (!tree.tips) {
      tree.tips = new Map();
      tree.end.forEach((end, node) => {
        const point = tree.first[node];
        if (end === node + 1) tree.tips.set(tree.taxa[tree.start[node]], { x: tree.x[point], y: tree.y[point] });
      });
    }
    return tree.tips;
  }

  // `x` is in the scene's columns, `y` a row.
  function findInChain({ gaps, trees }, view, x, y) {
    const index = gaps.filter((gap) => gap + 1 <= x).length;
    const t = Math.max(x - (gaps[index] ?? x), 0);
    let [best, least] = [null, NEAR / view.pitch];
    for (const [taxon, tip] of tipsOf(trees[index])) {
      const far = t ? tipsOf(trees[index + 1]).get(taxon) : tip;
      const away = far ? Math.abs(tip.y + (far.y - tip.y) * t * t * (3 - 2 * t) - y) : Infinity;
      if (away < least) [best, least] = [taxon, away];
    }
    return best === null ? null : { kind: "name", taxon: best };
  }

  // Draws the lines of these taxa in an SVG that covers the frame.
  function lightInChain(svg, { gaps, trees }, view, taxa) {
    if (!gaps || !taxa.length || taxa.length > MOST_LIT) return svg.replaceChildren();
    const across = (x) => (view.margin.l + (view.toX(x) - view.x[0]) * view.width).toFixed(1);
    const down = (y) => (view.margin.t + (y - view.y[0]) * view.pitch).toFixed(1);
    let [d, dots] = ["", ""];
    for (const taxon of taxa) {
      let before;
      trees.forEach((tree, index) => {
        const tip = tipsOf(tree).get(taxon);
        if (tip && before) {
          const [from, early, late, to] = [0, 1 / 3, 2 / 3, 1].map((share) => across(gaps[index - 1] + share));
          d += `H${from}C${early},${down(before.y)} ${late},${down(tip.y)} ${to},${down(tip.y)}H${across(tip.x)}`;
        } else if (tip) d += `M${across(tip.x)},${down(tip.y)}`;
        if (tip) dots += `M${across(tip.x)},${down(tip.y)}h0`;
        before = tip;
      });
    }
    const one = taxa.length === 1;
    const parts = one ? [[d, "halo"], [d, "line"], [dots, "tips"]] : [[d, "lines"]];
    svg.replaceChildren(...parts.map(([path, look]) => ns.svg("path", { d: path, class: look })));
    svg.style.clipPath = `inset(${view.margin.t}px 0 ${view.margin.b}px)`;
  }

  // Plotly makes an element of every line, so a chain's thousands are painted on a canvas behind it.
  const isPainted = ({ gaps }, { width, dash }) => Boolean(gaps) && width <= 1 && !dash.length;

  function paintChain(canvas, scene, view) {
    const pen = ns.penOf(canvas);
    const { margin, x, y, width, height, pitch } = view;
    pen.rect(margin.l, margin.t, width * (x[1] - x[0]), height);
    pen.clip();
    // Where lines are closer than a pixel, they add up to bands.
    pen.globalAlpha = ns.clamp(0.45 + pitch / 2, 0, 1);
    for (const stroke of scene.strokes.filter((own) => isPainted(scene, own))) {
      Object.assign(pen, { strokeStyle: stroke.colour, lineWidth: Math.max(view.lineWidth * stroke.width, 0.8) });
      for (let from = 0, to = 0; from < stroke.x.length; from = ++to) {
        while (!Number.isNaN(stroke.y[to])) to++;
        const ends = [stroke.y[from], stroke.y[to - 1]];
        if (Math.max(...ends) < y[0] || Math.min(...ends) > y[1]) continue;
        pen.beginPath();
        for (let at = from; at < to; at++)
          pen.lineTo(margin.l + (view.toX(stroke.x[at]) - x[0]) * width, margin.t + (stroke.y[at] - y[0]) * pitch);
        pen.stroke();
      }
    }
  }

  Object.assign(ns, { isPainted, paintChain, findInChain, lightInChain });
})((window.phylolayers ??= {}));
