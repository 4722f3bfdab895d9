// Rings and dots at crossings, and the numbers of differences. All is in pixels.
(function (ns) {
  "use strict";

  const PLACES = 6; // of a number, that are tried
  const FAR = 13; // how far a number may move from its ring in one step; a line then leads to it
  const FAR_DETOUR = 6; // that is as bad as this much covered line
  const MOST_NUMBERS = 15; // in the frame, where its rows are too dense to be named
  const WAYS = [-3, 3, -1, 1, -2, 2, 4, 0].map((eighths) => [
    Math.cos((eighths * Math.PI) / 4),
    Math.sin((eighths * Math.PI) / 4),
  ]);

  const inReach = (y, view) => y >= view.reach[0] && y <= view.reach[1];
  const inPixels = (x, y, view) => ({ x: view.toX(x) * view.width, y: y * view.pitch });

  function markers(name, points, view, marker) {
    const [x, y] = [points.map((at) => at.x / view.width), points.map((at) => at.y / view.pitch)];
    return { type: "scatter", mode: "markers", name, x, y, marker };
  }

  // Each ring joins an earlier one within reach, if there is any. The joint ring lies at their mean.
  function gathered(rings, reach) {
    const cells = new Map();
    const key = (across, down) => down * 2 ** 20 + across;
    const joint = [];
    for (const ring of rings) {
      const [across, down] = [Math.floor(ring.x / reach), Math.floor(ring.y / reach)];
      let near;
      for (let at = 0; at < 9 && !near; at++)
        near = cells
          .get(key(across + (at % 3) - 1, down + Math.floor(at / 3) - 1))
          ?.find(({ first }) => Math.hypot(first.x - ring.x, first.y - ring.y) < reach);
      if (!near) {
        near = { first: ring, x: 0, y: 0, count: 0 };
        joint.push(near);
        cells.set(key(across, down), [...(cells.get(key(across, down)) ?? []), near]);
      }
      near.x += ring.x * ring.count;
      near.y += ring.y * ring.count;
      near.count += ring.count;
    }
    return joint.map(({ first, x, y, count }) => ({ index: first.index, x: x / count, y: y / count, count }));
  }

  // Marks that would overlap become one, which stands for the first of them.
  function drawRings(marks, view) {
    const [size, width] = [marks.shape.size, marks.shape.width].map(view.pixels);
    // In a dense picture they keep further apart, or they would hide it.
    const reach = (size + width) * (view.dense ? 1.6 : 1);
    let shown = [];
    marks.y.forEach((y, index) => {
      if (inReach(y, view)) shown.push({ index, count: 1, ...inPixels(marks.x[index], y, view) });
    });
    for (let before = Infinity; shown.length < before; shown = gathered(shown, reach)) before = shown.length;
    const name = marks.conflict ? "conflict crossings" : "other crossings";
    return { marks, shown, trace: markers(name, shown, view, ns.markerOf(marks.shape, view)) };
  }

  // The places for a number: those that touch one of its rings, then those further off.
  function* around(points, radius, view) {
    for (let steps = 0; steps < 3; steps++) {
      const reach = view.ring / 2 + radius + 1.5 + steps * FAR;
      for (const ring of points) {
        for (const [right, below] of WAYS) {
          const at = (length) => ({ x: ring.x + right * length, y: ring.y + below * length });
          const leadsTo = steps && at(view.ring / 2);
          yield { ...at(reach), across: radius, down: radius, detour: steps * FAR_DETOUR, leadsTo };
        }
      }
    }
  }

  // Where not all have room, the strongest differences come first.
  function drawNumbers(numbers, view, room) {
    const inFrame = ([x, y]) =>
      y >= view.y[0] && y <= view.y[1] && view.toX(x) >= view.x[0] && view.toX(x) <= view.x[1];
    const shown = [];
    for (const [number, places, colour, clades] of numbers) {
      if (view.pitch < ns.LEAST_ROW / 2 && shown.length === MOST_NUMBERS) break;
      const points = places
        .filter(inFrame)
        .slice(0, PLACES)
        .map(([x, y]) => inPixels(x, y, view));
      const radius = Math.max(7, ns.textWidth(String(number), ns.SMALL) / 2 + 2.2);
      const box = points.length && room().place(around(points, radius, view));
      if (box) shown.push({ ...box, number, colour, clades });
    }
    if (!shown.length) return { shown, traces: [] };
    const [{ colour }] = shown;
    const ends = shown.filter(({ leadsTo }) => leadsTo).flatMap((box) => [box, box.leadsTo, null]);
    const [x, y] = [ends.map((at) => at && at.x / view.width), ends.map((at) => at && at.y / view.pitch)];
    const look = {
      color: colour,
      opacity: 1,
      line: { width: 0 },
      size: shown.map(({ across }) => 2 * across),
    };
    const discs = {
      ...markers("differences", shown, view, look),
      mode: "markers+text",
      text: shown.map(({ number }) => String(number)),
      textfont: { family: ns.FONT, size: ns.SMALL, color: "#fff", weight: "bold" },
    };
    return { shown, traces: [ns.line(x, y, colour, 0.8, [], { name: "to numbers" }), discs] };
  }

  Object.assign(ns, { inReach, inPixels, markers, drawRings, drawNumbers });
})((window.phylolayers ??= {}));
