// Callouts at the branches of one tree, and its scale bar. All is in pixels.
// As in _render/callouts.py none lies on ink, but here one without room shrinks to a mark until a closer zoom.
(function (ns) {
  "use strict";

  const SIZE = 10.5; // of the text
  const CELL = [3.5, 10]; // its least and its greatest side
  const DOT = 3.2; // its radius
  const CLEAR = 1;
  const SHADE = 1; // on either side of a piece with a colour behind it
  const APART = 4; // from other branches, for a callout that is longer than its own
  const CROSSING = 20; // a leader that crosses a line is as bad as one this much longer
  const ASTRAY = 90; // and so is one that leads askew to the right, or to a place that seems another branch's
  const LEAST_PITCH = 7; // denser rows have only the marks of flagged callouts
  const LENGTHS = [12, 19, 27, 37, 50, 66, 85, 105, 130, 160, 200, 250];
  const WAYS = [140, 160, 115, 150, 170, 128, 40, 20, 65].flatMap((degrees) =>
    [-1, 1].map((way) => [Math.cos((degrees * Math.PI) / 180), way * Math.sin((degrees * Math.PI) / 180)]),
  );
  const BAR_SHARE = 0.16; // of the tree's width, at most

  const between = (a, b, half = 0) => ({
    x: (a.x + b.x) / 2,
    y: (a.y + b.y) / 2,
    across: Math.abs(a.x - b.x) / 2 + half,
    down: Math.abs(a.y - b.y) / 2 + half,
  });
  // A block fits between two rows if it can, and grows with the zoom.
  const cellSide = ({ cells }, view) => ns.clamp((view.pitch - 2.2) / cells.length, ...CELL);
  const pieceWidth = ([text, , behind]) => ns.textWidth(text, SIZE) + (behind ? 2 * SHADE : 0);

  function extent(callout, view) {
    const { cells, pieces } = callout;
    if (!cells.length) return { across: pieces.reduce((sum, own) => sum + pieceWidth(own), 0) / 2, down: SIZE / 2 };
    const half = cellSide(callout, view) / 2;
    return { across: half * cells[0].length, down: half * cells.length };
  }

  // Points along a leader, but for its ends.
  function along([from, to]) {
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const points = [];
    for (let at = 4; at < length - 1; at += 2) {
      const [x, y] = ["x", "y"].map((axis) => from[axis] + ((to[axis] - from[axis]) * at) / length);
      points.push({ x, y, across: 0, down: 0.8 });
    }
    return points;
  }

  class Placer {
    lines = new ns.Boxes();
    solids = new ns.Boxes();

    constructor(scene, view, traces, names, symbols) {
      this.view = view;
      const [top, bottom] = view.reach;
      const seen = new Set(); // a tree's line retraces its branches
      for (const { x, y } of traces) {
        const at = (point) => ({ x: x[point] * view.width, y: ns.clamp(y[point], top, bottom) * view.pitch });
        for (let point = 1; point < x.length; point++) {
          if (x[point] === null || x[point - 1] === null) continue;
          const box = between(at(point - 1), at(point), view.lineWidth / 2);
          const key = Object.values(box).join();
          if (!seen.has(key)) this.lines.take(box);
          seen.add(key);
        }
      }
      this.names = new Map(names.shown.map((row) => [row, ns.nameBox(scene, names.names, row, view)]));
      for (const box of this.names.values()) this.solids.take(box);
      for (const symbol of symbols) this.solids.take(symbol);
      // Names that line up stand past the strips, where no callout goes.
      this.right = (names.names.x ? 1 : view.toX(1)) * view.width;
    }

    isFree(box) {
      const [top, bottom] = this.view.whole.map((end) => end * this.view.pitch);
      const inside = box.x >= box.across && box.x + box.across <= this.right;
      const grown = { ...box, down: box.down + 0.4 };
      if (!inside || box.y - box.down < top || box.y + box.down > bottom) return false;
      return this.lines.isFree(grown) && this.solids.isFree(grown);
    }

    take(mark, box) {
      if (!box) return false;
      this.solids.take(Object.assign(mark, box, { placed: true }));
      for (const point of box.leader ? along(box.leader) : []) this.solids.take(point);
      return true;
    }

    atBranch({ fork, start, size }, overhang) {
      const half = this.view.lineWidth / 2;
      const x = fork.x - half - 2.5 - size.across;
      if (!overhang && x - size.across < start) return undefined;
      return [-1, 1]
        .map((way) => ({ ...size, x, y: fork.y + way * (half + CLEAR + size.down), way }))
        .find((box) => this.isFree(box) && (!overhang || this.lines.isFree({ ...box, y: box.y + box.way * APART })));
    }

    led({ pie, fork, start, size }) {
      const middle = { x: Math.max((start + fork.x) / 2, fork.x - SIZE), y: fork.y };
      let [best, least] = [undefined, Infinity];
      for (const length of LENGTHS) {
        for (const [across, down] of length < least ? [...WAYS, ...(pie.y % 1 ? [[1, 0]] : [])] : []) {
          const from = down ? middle : fork;
          const to = { x: from.x + across * length, y: from.y + down * length };
          // A tall one is met near its corner.
          const y = to.y + Math.sign(down) * (size.down - SIZE / 2);
          const box = { ...size, x: to.x + Math.sign(across) * (size.across + 1), y, leader: [from, to] };
          if (!this.isFree(box)) continue;
          const around = { ...box, across: box.across + 2 * APART, down: box.down + APART };
          const astray = down && (across > 0 || !this.lines.isFree(around));
          let cost = length + (astray ? ASTRAY : 0);
          const points = cost < least && along(box.leader);
          if (!points || !points.every((point) => this.solids.isFree(point))) continue;
          const onLine = points.map((point) => !this.lines.isFree(point));
          cost += CROSSING * onLine.filter((on, at) => on && at && !onLine[at - 1]).length;
          if (cost < least) [best, least] = [box, cost];
        }
      }
      return best;
    }

    // That of a folded row needs no leader there.
    afterName({ pie, fork, size }) {
      const name = this.names.get(pie.y);
      const box = name && { ...size, x: name.x + name.across + 5 + size.across, y: fork.y };
      return box && this.isFree(box) ? box : undefined;
    }
  }

  function shapesOf(marks, { ink, muted }, view) {
    const shapes = new ns.Shapes(view);
    const labels = [];
    const diamond = [0, 0.25, 0.5, 0.75].map((turn) => ns.arc(turn, turn, DOT + 1)[0]);
    for (const mark of marks) {
      const { dot, flag, cells, pieces } = mark.pie;
      if (dot) shapes.add(mark, ns.arc(0, 1, DOT - 0.5), dot, ink, 1);
      else if (mark.size.across && !mark.placed) shapes.add(mark, diamond, flag || muted, "#fff", 0.5);
      if (!mark.placed) continue;
      const side = cellSide(mark.pie, view);
      cells.forEach((row, down) =>
        row.forEach((colour, across) => {
          const at = { x: mark.x - mark.across + across * side, y: mark.y - mark.down + (down + 0.5) * side };
          shapes.add(at, ns.rectangle(0, side, side / 2), colour, muted, 0.5);
        }),
      );
      let x = mark.x - mark.across;
      for (const piece of pieces) {
        const [text, colour, behind] = piece;
        const width = pieceWidth(piece);
        if (behind) shapes.add({ x, y: mark.y }, ns.rectangle(0, width, mark.down), behind, behind);
        labels.push({ x: x + width / 2, y: mark.y, text, colour });
        x += width;
      }
    }
    // A shade lies under its text, and a dot over its fork.
    const layered = shapes.all().map((shape) => ({ ...shape, layer: shape.line.width ? "above" : "below" }));
    return { shapes: layered, text: ns.textTrace("callouts", labels, view, { size: SIZE }) };
  }

  // Returns the traces, the shapes, and the box of each callout as that of a pie.
  function drawCallouts(scene, view, traces, names, symbols) {
    const roomy = view.pitch >= LEAST_PITCH;
    let shown = scene.callouts
      .filter(({ y, flag }) => ns.inReach(y, view) && (roomy || flag))
      .map((pie) => {
        const fork = ns.inPixels(pie.x, pie.y, view);
        const start = view.toX(pie.start) * view.width;
        return { pie, fork, start, size: extent(pie, view), ...fork, across: DOT, down: DOT };
      });
    if (roomy && shown.length) {
      const placer = new Placer(scene, view, traces, names, symbols);
      for (const mark of shown) if (mark.pie.dot) placer.solids.take(mark);
      shown
        .filter((mark) => mark.size.across && !placer.take(mark, placer.atBranch(mark, false)))
        .filter((mark) => !placer.take(mark, placer.atBranch(mark, true)))
        .forEach((mark) => placer.take(mark, placer.afterName(mark) ?? placer.led(mark)));
    } else {
      const boxes = new ns.Boxes();
      shown = shown.filter((mark) => boxes.isFree(mark) && boxes.take(mark));
    }
    const ends = shown.flatMap(({ leader }) => (leader ? [...leader, null] : []));
    const [x, y] = [ends.map((at) => at && at.x / view.width), ends.map((at) => at && at.y / view.pitch)];
    const { shapes, text } = shapesOf(shown, scene, view);
    return {
      shown,
      shapes,
      traces: [ns.line(x, y, scene.muted, 0.7, [], { name: "to callouts" }), text],
      thinned: shown.some(({ size, placed }) => size.across && !placed),
    };
  }

  // It stays at the left below the picture, and takes a round length at any zoom.
  function scaleBar({ scale, ink }, view) {
    if (!scale) return { shapes: [], annotations: [] };
    const unit = scale * view.toX(1);
    const most = (BAR_SHARE * Math.min(view.toX(1), view.x[1] - view.x[0])) / unit;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * [5, 2, 1].find((factor) => factor === 1 || factor * power <= most);
    const [left, right] = [view.x[0], view.x[0] + length * unit];
    const below = { yref: "paper", ysizemode: "pixel", yanchor: 0, y0: -10, y1: -10 };
    const text = String(Number(length.toPrecision(1)));
    const beside = { x: right, xanchor: "left", xshift: 3, y: 0, yref: "paper", yanchor: "middle", yshift: -10 };
    return {
      shapes: [{ type: "line", name: "scale bar", x0: left, x1: right, ...below, line: { color: ink, width: 1.2 } }],
      annotations: [{ ...beside, text, showarrow: false, font: { color: ink, size: SIZE } }],
    };
  }

  Object.assign(ns, { drawCallouts, scaleBar });
})((window.phylolayers ??= {}));
