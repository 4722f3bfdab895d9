// Draws the scene's signs, at points and in the legend, and finds what marks say. It knows no mark by name.
(function (ns) {
  "use strict";

  const NEAR = 4; // pixels within which even the smallest mark answers the pointer
  const [KEY_WIDTH, KEY_HEIGHT] = [22, 14];
  const KEY_UNITS = { line: 3, hair: 1, em: 10, small: 10, ring: 9, rim: 1.6, spot: 7 };

  const isMarker = ({ form }) => form === "circle" || form === "diamond";

  // Plotly's look for a circle or a diamond.
  function markerOf({ form, fill, edge, size, width }, view) {
    const line = { color: edge ?? ns.CLEAR, width: edge ? view.pixels(width) : 0 };
    return { symbol: form, color: fill ?? ns.CLEAR, size: view.pixels(size), line };
  }

  // Half the width and half the height of a sign.
  function extent(sign, view) {
    let [across, down] = [NEAR, NEAR];
    for (const shape of sign) {
      const size = view.pixels(shape.size);
      const tall = isMarker(shape) || shape.text ? size / 2 : 0;
      const wide = shape.text ? ns.textWidth(shape.text, size) / 2 : tall;
      for (const [x, y] of shape.points) {
        across = Math.max(across, Math.abs(x) * size + wide);
        down = Math.max(down, Math.abs(y) * size + tall);
      }
    }
    return { across, down };
  }

  function markerTrace(name, parts, view) {
    const points = parts.flatMap(({ shape, points }) => points.map((at) => ({ ...at, ...markerOf(shape, view) })));
    const each = (key) => points.map((point) => point[key]);
    const line = { color: each("line").map(({ color }) => color), width: each("line").map(({ width }) => width) };
    const look = { symbol: each("symbol"), color: each("color"), size: each("size"), line, opacity: 1 };
    return ns.markers(name, points, view, look);
  }

  function pathTrace(name, parts, view) {
    const [{ shape }] = parts;
    const closed = shape.form === "polygon";
    const ends = parts.flatMap(({ points }) => [...points, ...(closed ? [points[0]] : []), null]);
    const [x, y] = [ends.map((at) => at && at.x / view.width), ends.map((at) => at && at.y / view.pitch)];
    const fill = closed && shape.fill ? { fill: "toself", fillcolor: shape.fill } : {};
    return ns.line(x, y, shape.edge ?? ns.CLEAR, view.pixels(shape.width), shape.dash, { name, ...fill });
  }

  function lettersTrace(name, parts, view) {
    const labels = parts.flatMap(({ shape: { text, fill, size }, points }) =>
      points.map((at) => ({ ...at, text, colour: fill, size: view.pixels(size) })),
    );
    return ns.textTrace(name, labels, view, { size: labels.map(({ size }) => size) });
  }

  // Each trace costs Plotly time, so the shapes that can share one do.
  function drawSymbols({ symbols, signs }, view) {
    const extents = signs.map((sign) => extent(sign, view));
    const shown = symbols
      .filter(({ y, detail }) => !(detail && view.dense) && ns.inReach(y, view))
      .map((symbol) => ({ ...symbol, ...ns.inPixels(symbol.x, symbol.y, view), ...extents[symbol.sign] }));
    const groups = new Map();
    for (const { name, sign, x, y } of shown) {
      signs[sign].forEach((shape, rank) => {
        const size = view.pixels(shape.size);
        const points = shape.points.map(([right, down]) => ({ x: x + right * size, y: y + down * size }));
        const draw = isMarker(shape) ? markerTrace : shape.form === "text" ? lettersTrace : pathTrace;
        const look = draw === pathTrace ? [shape.form, shape.fill, shape.edge, shape.width, shape.dash] : draw.name;
        const key = [name, rank, look].join();
        if (!groups.has(key)) groups.set(key, { name, rank, draw, parts: [] });
        groups.get(key).parts.push({ shape, points });
      });
    }
    const inOrder = [...groups.values()].sort((a, b) => a.rank - b.rank);
    return { shown, traces: inOrder.map(({ name, draw, parts }) => draw(name, parts, view)) };
  }

  // Returns the index of the line that is nearest to a pixel, if any is near.
  function lineAt({ x, y, width }, view, px, py) {
    let [best, least, index] = [undefined, NEAR + (width * view.lineWidth) / 2, 0];
    for (let at = 1; at < x.length; at++) {
      if (Number.isNaN(y[at])) index++;
      const [from, to] = [at - 1, at].map((point) => ns.inPixels(x[point], y[point], view));
      const distance = ns.toSegment(px, py, from.x, from.y, to.x, to.y);
      if (distance < least) [best, least] = [index, distance];
    }
    return best;
  }

  // Returns the index of the polygon whose box holds a pixel, if any does.
  function polygonAt({ x, y, words }, view, px, py) {
    const holds = (values, index, at) => {
      const corners = values.subarray(index * x.columns, (index + 1) * x.columns);
      return Math.min(...corners) <= at && at <= Math.max(...corners);
    };
    const [column, row] = [view.fromX(px / view.width), py / view.pitch];
    return words.findIndex((_, index) => holds(y, index, row) && holds(x, index, column));
  }

  // Returns what the nearest of these symbols says, or else a line or a polygon at the pixel.
  function wordsAt({ strokes, areas }, symbols, view, px, py) {
    const away = ({ x, y }) => Math.hypot(x - px, y - py);
    const speaks = ({ words }) => words.length;
    return [
      ...symbols.sort((a, b) => away(a) - away(b)).map(({ words }) => words),
      ...strokes.filter(speaks).map((stroke) => stroke.words[lineAt(stroke, view, px, py)]),
      ...areas.filter(speaks).map((area) => area.words[polygonAt(area, view, px, py)]),
    ].find((words) => words?.length);
  }

  function outline(form, points, size) {
    const [radius, reach] = [size / 2, size / Math.SQRT2];
    const circle = ([x, y]) => `M${x},${y - radius}a${radius},${radius} 0 1 0 .01,0`;
    const diamond = ([x, y]) => `M${x},${y - reach}L${x + reach},${y}L${x},${y + reach}L${x - reach},${y}Z`;
    if (isMarker({ form })) return points.map(form === "circle" ? circle : diamond).join("");
    return `M${points.join("L")}${form === "polygon" ? "Z" : ""}`;
  }

  function legendSign(sign, weight) {
    const inPixels = ([times, unit]) => times * KEY_UNITS[unit];
    const xs = sign.flatMap(({ points, size }) => points.map(([x]) => x * inPixels(size)));
    const origin = (KEY_WIDTH - Math.min(...xs) - Math.max(...xs)) / 2;
    const made = ns.svg("svg", { width: KEY_WIDTH, height: KEY_HEIGHT, "aria-hidden": true });
    for (const { form, fill, edge, dash, text, pixels, ...shape } of sign) {
      const size = inPixels(shape.size);
      const points = shape.points.map(([x, y]) => [origin + x * size, KEY_HEIGHT / 2 + y * size]);
      if (form === "text") {
        for (const [x, y] of points) {
          made.append(ns.svg("text", { x, y: y + 0.35 * size, fill, "font-size": size, "text-anchor": "middle" }));
          made.lastChild.textContent = text;
        }
        continue;
      }
      const [d, width] = pixels ?? [outline(form, points, size), inPixels(shape.width)];
      const look = {
        fill: fill ?? "none",
        stroke: edge ?? "none",
        "stroke-width": shape.width[1] === "line" ? width * weight : width,
        "stroke-dasharray": dash.map((length) => length * 1.5).join(),
      };
      made.append(ns.svg("path", { d, ...look }));
    }
    return made;
  }

  Object.assign(ns, { markerOf, drawSymbols, wordsAt, legendSign });
})((window.phylolayers ??= {}));
