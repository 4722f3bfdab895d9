// Pies and rows of cells at the branches. They are laid out in pixels, so a pie is round at any zoom.
(function (ns) {
  "use strict";

  const STEPS = 32; // in a whole circle
  const NEIGHBOURS = 8; // from top to bottom, among which the nearest mark is sought
  const LEAST_PIE = 9; // pixels
  const LEAST_PITCH = 6; // where rows are denser, only the marks that have room are shown
  const LEAST_CELL = 5;
  const FLAG = 2.5; // pixels from a mark to the line around it

  // Half the width and half the height that all marks have.
  function halfSize(placed, wanted, leastShare) {
    const cells = placed.reduce(
      (most, { pie }) => Math.max(most, pie.shares.length ? 0 : pie.colours.length),
      0,
    );
    const height = cells ? ns.clamp(wanted, LEAST_CELL, 13) : ns.clamp(wanted, LEAST_PIE, 32);
    const sorted = [...placed].sort((a, b) => a.y - b.y);
    const nearest = sorted.map((own, index) => {
      const others = sorted.slice(Math.max(index - NEIGHBOURS, 0), index + NEIGHBOURS + 1);
      const apart = ({ x, y }) => {
        if (!cells) return Math.hypot(x - own.x, y - own.y);
        return Math.abs(y - own.y) < 1.1 * height ? Math.abs(x - own.x) : Infinity;
      };
      return Math.min(...others.filter((other) => other !== own).map(apart));
    });
    const closest = nearest.reduce((least, apart) => Math.min(least, apart));
    const free = 0.92 * closest - (placed.some(({ pie }) => pie.flag) ? FLAG : 0);
    if (cells) return [ns.clamp(free, 0.45 * cells * height, cells * height) / 2, height / 2];
    const radius = ns.clamp(free, Math.max(leastShare * height, LEAST_PIE), height) / 2;
    return [radius, radius];
  }

  function arc(from, to, radius) {
    const count = 1 + Math.floor((to - from) * STEPS);
    return Array.from({ length: count + 1 }, (_, step) => {
      const angle = 2 * Math.PI * (from + ((to - from) * step) / count);
      return [radius * Math.sin(angle), -radius * Math.cos(angle)];
    });
  }

  const rectangle = (left, right, down) => [
    [left, -down],
    [right, -down],
    [right, down],
    [left, down],
  ];

  // Gathers polygons, given in pixels around a centre, into one Plotly shape for each look.
  class Shapes {
    constructor(view) {
      this.view = view;
      this.looks = new Map();
    }

    add({ x, y }, corners, fill, edge, width = 0) {
      const key = [fill, edge, width].join();
      if (!this.looks.has(key))
        this.looks.set(key, { type: "path", path: "", fillcolor: fill, line: { color: edge, width } });
      const points = corners.map(
        ([dx, dy]) => `${((x + dx) / this.view.width).toFixed(7)},${((y + dy) / this.view.pitch).toFixed(3)}`,
      );
      this.looks.get(key).path += `M${points.join("L")}Z`;
    }

    all() {
      return [...this.looks.values()];
    }
  }

  // Returns the shapes, and the box of each mark that is shown.
  function drawPies({ pies, pieHeight, leastPie, muted }, view) {
    let shown = pies
      .filter(({ y }) => y >= view.reach[0] && y <= view.reach[1])
      .map((pie) => ({ pie, x: view.toX(pie.x) * view.width, y: pie.y * view.pitch }));
    if (!shown.length) return { shapes: [], shown };
    const [across, down] = halfSize(shown, pieHeight * view.pitch, leastPie);
    shown = shown.map((mark) => ({ ...mark, across, down }));
    const flagged = ({ pie }) => Number(Boolean(pie.flag));
    if (view.pitch < LEAST_PITCH) {
      const boxes = new ns.Boxes();
      shown = shown
        .sort((a, b) => flagged(b) - flagged(a))
        .filter((mark) => boxes.isFree(mark) && boxes.take(mark));
    }
    const [fills, edges] = [new Shapes(view), new Shapes(view)];
    for (const mark of shown) {
      const { shares, colours, flag } = mark.pie;
      const total = shares.reduce((sum, share) => sum + share, 0) || 1;
      let from = 0;
      colours.forEach((colour, index) => {
        const to = from + (shares.length ? shares[index] / total : 1 / colours.length);
        if (!shares.length)
          fills.add(
            mark,
            rectangle((2 * from - 1) * across, (2 * to - 1) * across, down),
            colour,
            muted,
            0.5,
          );
        else if (to > from) fills.add(mark, [[0, 0], ...arc(from, to, down)], colour, colour);
        from = to;
      });
      const around = (gap) =>
        shares.length ? arc(0, 1, down + gap) : rectangle(-across - gap, across + gap, down + gap);
      edges.add(mark, around(0), ns.CLEAR, muted, 0.6);
      if (flag) edges.add(mark, around(FLAG), ns.CLEAR, flag, 1.6);
    }
    return { shapes: [...fills.all(), ...edges.all()], shown };
  }

  Object.assign(ns, { CLEAR: "rgba(0,0,0,0)", arc, rectangle, Shapes, drawPies });
})((window.phylolayers ??= {}));
