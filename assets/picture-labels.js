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
  const DIGIT = 4; // half the height of one
  // In turn for supports: the lengths of leaders from their branches, and whether those may cross lines.
  const TURNS = [
    [[0], false],
    [[8, 14], false],
    [[8, 14, 22], true],
  ];
  const WAYS = [0, -0.71, 0.71].flatMap((right) => [-1, 1].map((below) => [right, below * (right ? 0.71 : 1)]));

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

  // Points along a box's leader, if it has one.
  const leaderOf = (box) =>
    (box.leadsTo ? [2, 3, 4, 5, 6, 7] : []).map((eighths) => {
      const at = (axis) => box.leadsTo[axis] + ((box[axis] - box.leadsTo[axis]) * eighths) / 8;
      return { x: at("x"), y: at("y"), across: 0, down: 0 };
    });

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

    // Returns a test of whether a box lies in a column, or in any tree's.
    within(column) {
      const { view } = this;
      const columns = (column === undefined ? view.wide : [column]).map((own) =>
        [own, own + 1].map((side) => view.toX(side) * view.width),
      );
      const [top, bottom] = view.whole.map((end) => end * view.pitch);
      return ({ x, y, across, down }) =>
        y - down >= top && y + down <= bottom && columns.some(([a, b]) => x - across >= a && x + across <= b);
    }

    // Takes the first free box whose digits touch no ink. Its leader passes no label, and may cross lines.
    placeClear(boxes, column, mayCross) {
      const inside = this.within(column);
      for (const box of boxes) {
        if (!inside(box) || this.covered({ ...box, down: DIGIT })) continue;
        const leader = leaderOf(box);
        if (![box, ...leader].every((part) => this.isFree(part))) continue;
        if (!mayCross && leader.some((part) => this.covered(part))) continue;
        leader.forEach((part) => this.take(part));
        return this.take(box);
      }
      return null;
    }

    // Takes the free box in a column, or in any tree's, that covers least ink; among equals, the first.
    place(boxes, column, mostInk = Infinity) {
      const inside = this.within(column);
      let [best, least] = [null, mostInk];
      for (const box of boxes) {
        if ((box.detour ?? 0) >= least) break;
        if (!inside(box) || !this.isFree(box)) continue;
        const covered = this.covered(box) + (box.detour ?? 0);
        if (covered < least && leaderOf(box).every((part) => this.isFree(part))) [best, least] = [box, covered];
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

  const widthOf = (parts) => parts.reduce((sum, [text]) => sum + ns.textWidth(text, SIZE), 0);

  // Each part of a label has a colour of its own.
  function partsIn(box, parts) {
    let end = box && box.x - box.across;
    return (box ? parts : []).map(([text, colour]) => {
      const width = ns.textWidth(text, SIZE);
      end += width;
      return { x: end - width / 2, y: box.y, text, colour };
    });
  }

  const placedParts = (room, at, parts, right, column, mostInk) =>
    partsIn(room.place(beside(at, widthOf(parts), right, room.view), column, mostInk), parts);

  // The places before a support's fork, then those along its branch, for each length of a leader.
  function* nearBranch([, top, bottom, parts, right, along], leaders, view) {
    const [fork, ...points] = along.map(([x, y]) => ns.inPixels(x, y, view));
    const across = widthOf(parts) / 2;
    const places = [
      ...[-1, 1].map((below) => [[right ? -0.3 : 0.3, below], fork]),
      ...WAYS.flatMap((way) => points.map((point) => [way, point])),
    ];
    for (const length of leaders) {
      const reach = view.lineWidth / 2 + 3 + length;
      for (const [[aside, below], at] of places) {
        for (const lanes of new Set([0, (bottom - top) * view.pitch])) {
          const x = at.x + aside * reach + Math.sign(aside) * across;
          const y = at.y + below * (reach + lanes) + Math.sign(below) * DIGIT;
          yield { x, y, across, down: SIZE / 2, leadsTo: length && at };
        }
      }
    }
  }

  // Writes supports clear of all ink: first those that have room at their branches, then with leaders.
  function drawClear(supports, view, room) {
    const [labels, leaders] = [[], new Map()];
    let waiting = supports;
    for (const [lengths, mayCross] of TURNS) {
      waiting = waiting.filter((support) => {
        const [x, , , parts] = support;
        const box = room().placeClear(nearBranch(support, lengths, view), Math.floor(x), mayCross);
        labels.push(...partsIn(box, parts));
        if (!box?.leadsTo) return !box;
        // It starts at the edge of the digits.
        const start = {
          x: ns.clamp(box.leadsTo.x, box.x - box.across, box.x + box.across),
          y: ns.clamp(box.leadsTo.y, box.y - box.down, box.y + box.down),
        };
        leaders.set(parts[0][1], [...(leaders.get(parts[0][1]) ?? []), start, box.leadsTo, null]);
        return false;
      });
    }
    const traces = [...leaders].map(([colour, ends]) => {
      const [x, y] = [ends.map((at) => at && at.x / view.width), ends.map((at) => at && at.y / view.pitch)];
      return ns.line(x, y, colour, 0.6, [], { name: "to supports" });
    });
    return { labels, traces };
  }

  // Plotly's text for a name, which may have lost its middle. `spans` are the parts of the whole in italics.
  function slanted(text, whole, spans) {
    if (!spans?.length) return ns.escaped(text);
    const [letters, length] = [Array.from(text), Array.from(whole).length];
    const head = text === whole ? letters.length : (letters.length - 1) >> 1;
    const marked = letters.map((letter, index) => {
      const at = index < head ? index : index + length - letters.length;
      const italic = index !== head && spans.some(([start, stop]) => start <= at && at < stop);
      return italic ? `<i>${ns.escaped(letter)}</i>` : ns.escaped(letter);
    });
    return marked.join("").replaceAll("</i><i>", "");
  }

  // Places the supports at conflicts, the numbers of differences, the pies' texts and then other supports.
  function drawLabels(scene, view, lines, rings, pies) {
    let made;
    const room = () => {
      if (!made) {
        made = new Room(view, lines, rings);
        for (const pie of pies) made.take(pie);
      }
      return made;
    };
    const inReach = (y) => view.pitch >= LEAST_PITCH && y >= view.reach[0] && y <= view.reach[1];
    const wanted = scene.supports.filter(([, top]) => inReach(top));
    const isClear = (support) => support[5]?.length;
    const clear = drawClear(wanted.filter(isClear), view, room);
    const numbers = ns.drawNumbers(scene.numbers, view, room);
    const texts = pies
      .filter(({ pie }) => pie.text && inReach(pie.y))
      .flatMap((at) => placedParts(room(), at, [[at.pie.text, scene.muted]], true, Math.floor(at.pie.x), PIE_INK));
    const supports = wanted
      .filter((support) => !isClear(support))
      .flatMap(([x, top, bottom, parts, right]) => {
        const [y, down] = [bottom + top, bottom - top].map((rows) => (rows / 2) * view.pitch);
        const fork = { x: view.toX(x) * view.width, y, across: 0, down };
        return placedParts(room(), fork, parts, right, Math.floor(x));
      });
    const shadow = "0 0 2px #fff, 0 0 2px #fff, 0 0 2px #fff";
    const written = textTrace("supports", [...clear.labels, ...texts, ...supports], view, { shadow });
    return { numbers: numbers.shown, traces: [...clear.traces, written, ...numbers.traces] };
  }

  Object.assign(ns, { SMALL: SIZE, Boxes, textTrace, slanted, drawLabels });
})((window.phylolayers ??= {}));
