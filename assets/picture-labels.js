// Small labels among the branches: clear of each other, and on as little ink as can be.
// All is in pixels. A box has its middle, x and y, and half its width and height, across and down.
(function (ns) {
  "use strict";

  const SIZE = 10; // of the text
  const BAND = 16; // boxes are looked up by bands of this height
  const CELL = 2; // of the map of ink
  const RING_INK = 20; // a covered ring is as bad as this much covered line
  const PIE_INK = 3; // a pie's numbers that would cover more are left to its tooltip, or to a closer zoom
  const LEAST_PITCH = 7; // denser rows leave no room for supports

  class Boxes {
    bands = new Map();

    near({ y, down }) {
      const found = [];
      for (let band = Math.floor((y - down) / BAND); band <= (y + down) / BAND; band++) {
        if (!this.bands.has(band)) this.bands.set(band, []);
        found.push(this.bands.get(band));
      }
      return found;
    }

    isFree(box) {
      const clear = (other) =>
        Math.abs(box.y - other.y) >= box.down + other.down ||
        Math.abs(box.x - other.x) >= box.across + other.across + 1;
      return this.near(box).every((band) => band.every(clear));
    }

    take(box) {
      for (const band of this.near(box)) band.push(box);
      return box;
    }
  }

  // The free space among the trees, in and around the frame.
  class Room extends Boxes {
    constructor(view, lines, rings) {
      super();
      this.view = view;
      [this.left, this.top] = [view.x[0] * view.width, view.reach[0] * view.pitch];
      this.columns = Math.ceil(((view.x[1] - view.x[0]) * view.width) / CELL);
      this.rows = Math.ceil(((view.reach[1] - view.reach[0]) * view.pitch) / CELL);
      this.ink = new Uint8Array(this.columns * this.rows);
      for (const { x, y } of lines) {
        for (let at = 1; at < x.length; at++) {
          if (x[at] === null || x[at - 1] === null) continue;
          this.stroke(x[at - 1] * view.width, y[at - 1] * view.pitch, x[at] * view.width, y[at] * view.pitch);
        }
      }
      for (const { x, y } of rings) {
        for (const [dx, dy] of ns.arc(0, 1, view.ring / 2)) this.dot(x + dx, y + dy, RING_INK);
      }
    }

    dot(x, y, weight) {
      const [column, row] = [Math.floor((x - this.left) / CELL), Math.floor((y - this.top) / CELL)];
      if (column >= 0 && column < this.columns && row >= 0 && row < this.rows)
        this.ink[row * this.columns + column] = weight;
    }

    stroke(x0, y0, x1, y1) {
      const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL), this.columns + this.rows);
      for (let step = 0; step < steps; step++)
        this.dot(x0 + ((x1 - x0) * step) / steps, y0 + ((y1 - y0) * step) / steps, 1);
    }

    covered({ x, y, across, down }) {
      const edge = this.view.lineWidth / 2;
      const cells = (from, to, most) => [from, to].map((end) => ns.clamp(Math.round(end / CELL), 0, most));
      const [left, right] = cells(x - across - edge - this.left, x + across + edge - this.left, this.columns);
      const [top, bottom] = cells(y - down - edge - this.top, y + down + edge - this.top, this.rows);
      let sum = 0;
      for (let row = top; row < bottom; row++)
        for (let column = left; column < right; column++) sum += this.ink[row * this.columns + column];
      return sum;
    }

    // Takes the free box in a column, or in any tree's, that covers least ink; among equals, the first.
    place(boxes, column, mostInk = Infinity) {
      const { view } = this;
      const columns = (column === undefined ? view.wide : [column]).map((own) =>
        [own, own + 1].map((side) => view.toX(side) * view.width),
      );
      const [top, bottom] = view.whole.map((end) => end * view.pitch);
      let [best, least] = [null, mostInk];
      for (const box of boxes) {
        if ((box.detour ?? 0) >= least) break;
        if (!columns.some(([left, right]) => box.x - box.across >= left && box.x + box.across <= right))
          continue;
        if (box.y - box.down < top || box.y + box.down > bottom || !this.isFree(box)) continue;
        const covered = this.covered(box) + (box.detour ?? 0);
        if (covered < least) [best, least] = [box, covered];
      }
      return best && this.take(best);
    }
  }

  // The places for a text around a fork or a mark, first those that end there if `right`.
  function beside(at, width, right, view) {
    const [across, down] = [width / 2, SIZE / 2];
    const side = (at.across + across + 2) * (right ? -1 : 1);
    const lift = down + view.lineWidth / 2 + 1.5;
    // Beside a mark, the text lies on the branch; at a fork, it clears all lanes.
    const [low, high] = [lift + (at.across ? 0 : at.down), lift + at.down];
    const steps = [
      [side, low],
      [0, high],
      // Past a mark lies the fork, where the text would seem to be the next branch's.
      ...(at.across ? [] : [[-side, low]]),
      [side * 1.6, low],
      [side, low + down],
    ];
    return steps.flatMap(([x, y]) =>
      [-1, 1].map((way) => ({ x: at.x + x, y: at.y + way * y, across, down })),
    );
  }

  function textTrace(name, labels, view, font) {
    return {
      type: "scatter",
      mode: "text",
      name,
      x: labels.map(({ x }) => x / view.width),
      y: labels.map(({ y }) => y / view.pitch),
      text: labels.map(({ text }) => ns.escaped(text)),
      textfont: { family: ns.FONT, size: SIZE, color: labels.map(({ colour }) => colour), ...font },
    };
  }

  // Each part of a label has a colour of its own.
  function placedParts(room, at, parts, right, column, mostInk) {
    const widths = parts.map(([text]) => ns.textWidth(text, SIZE));
    const whole = widths.reduce((sum, width) => sum + width, 0);
    const box = room.place(beside(at, whole, right, room.view), column, mostInk);
    let end = box && box.x - box.across;
    return (box ? parts : []).map(([text, colour], index) => {
      end += widths[index];
      return { x: end - widths[index] / 2, y: box.y, text, colour };
    });
  }

  // Places the numbers of differences, then the pies' texts, then the supports.
  function drawLabels(scene, view, lines, rings, pies) {
    let made;
    const room = () => {
      if (!made) {
        made = new Room(view, lines, rings);
        for (const pie of pies) made.take(pie);
      }
      return made;
    };
    const numbers = ns.drawNumbers(scene.numbers, view, room);
    const inReach = (y) => view.pitch >= LEAST_PITCH && y >= view.reach[0] && y <= view.reach[1];
    const texts = pies
      .filter(({ pie }) => pie.text && inReach(pie.y))
      .flatMap((at) => placedParts(room(), at, [[at.pie.text, scene.muted]], true, Math.floor(at.pie.x), PIE_INK));
    const supports = scene.supports
      .filter(([, top]) => inReach(top))
      .flatMap(([x, top, bottom, parts, right]) => {
        const [y, down] = [bottom + top, bottom - top].map((rows) => (rows / 2) * view.pitch);
        const fork = { x: view.toX(x) * view.width, y, across: 0, down };
        return placedParts(room(), fork, parts, right, Math.floor(x));
      });
    const shadow = "0 0 2px #fff, 0 0 2px #fff, 0 0 2px #fff";
    const written = textTrace("supports", [...texts, ...supports], view, { shadow });
    return { numbers: numbers.shown, traces: [written, ...numbers.traces] };
  }

  Object.assign(ns, { SMALL: SIZE, Boxes, textTrace, drawLabels });
})((window.phylolayers ??= {}));
