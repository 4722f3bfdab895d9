// The bands and stripes of an axis of time, which stay in place at any zoom, and the upright axis of a plot.
(function (ns) {
  "use strict";

  const BANDS = 17; // their height, in pixels
  const TEXT = 10.5;
  const UPRIGHT = 30; // pixels beside the texts of its ticks

  const bandsHeight = (scene) => (scene?.rulers.some(({ bands }) => bands.length) ? BANDS : 0);

  // A scale bar is a ruler without numbers: its title is its length.
  const isBar = ({ ticks }) => ticks.length > 1 && ticks.every(([, text]) => !text);

  // Returns the part of a span that is in sight, as shares of the picture's width.
  const inSight = (view, ends) => ends.map((end) => ns.clamp(view.toX(end), ...view.x));

  function rulerParts(scene, view) {
    const box = ([x0, x1], y0, y1, fillcolor, width) => {
      const look = { fillcolor, line: { color: "#fff", width }, layer: "below" };
      return { type: "rect", yref: "paper", x0, x1, y0, y1, ...look };
    };
    const stripes = scene.rulers.flatMap((ruler) => ruler.stripes);
    const shapes = stripes.map((ends) => box(inSight(view, ends), 0, 1, scene.stripe, 0));
    const annotations = [];
    for (const [left, right, names, colour] of scene.rulers.flatMap((ruler) => ruler.bands)) {
      const [from, to] = inSight(view, [left, right]);
      shapes.push(box([from, to], 0, -BANDS / view.height, colour, 0.5));
      const text = names.find((name) => ns.textWidth(name, TEXT) + 3 <= (to - from) * view.width);
      const place = { x: (from + to) / 2, y: 0, yref: "paper", yanchor: "middle", yshift: -BANDS / 2 };
      const look = { showarrow: false, borderpad: 0, font: { color: scene.ink, size: TEXT } };
      if (text) annotations.push({ text, ...place, ...look });
    }
    // Plotly's own ticks would run across the bands.
    for (const [at] of bandsHeight(scene) ? scene.rulers.flatMap((ruler) => ruler.ticks) : []) {
      const [x, y0, y1] = [view.toX(at), -BANDS / view.height, -(BANDS + 5) / view.height];
      const line = { color: scene.muted, width: 1 };
      if (x >= view.x[0] && x <= view.x[1]) shapes.push({ type: "line", yref: "paper", x0: x, x1: x, y0, y1, line });
    }
    for (const [x0, x1] of scene.rulers.filter(isBar).map(({ ends }) => inSight(view, ends))) {
      const y = -2.5 / view.height;
      shapes.push({ type: "line", yref: "paper", x0, x1, y0: y, y1: y, line: { color: scene.muted, width: 1 } });
    }
    return { shapes, annotations };
  }

  // Widens the margins so that a plot is square, with room for its upright axis.
  function fitPlot({ upright }, margin, width, height) {
    margin.l += UPRIGHT + Math.max(...upright.ticks.map(([, text]) => ns.textWidth(text, 11)));
    margin.t += 8;
    const spare = width - margin.l - margin.r - (height - margin.t - margin.b);
    if (spare > 0) [margin.l, margin.r] = [margin.l + spare / 2, margin.r + spare / 2];
    else margin.b -= spare;
  }

  const uprightAxis = ({ upright, muted }) =>
    upright && {
      visible: true,
      showline: true,
      linecolor: muted,
      ticks: "outside",
      tickvals: upright.ticks.map(([y]) => y),
      ticktext: upright.ticks.map(([, text]) => text),
      title: { text: ns.escaped(upright.title), font: { size: 12 }, standoff: 8 },
    };

  Object.assign(ns, { bandsHeight, isBar, rulerParts, fitPlot, uprightAxis });
})((window.phylolayers ??= {}));
