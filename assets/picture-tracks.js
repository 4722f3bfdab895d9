// Stacked shares along an axis. Only they zoom: their names and means stay, and so do the small trees above.
(function (ns) {
  "use strict";

  const EM = 12; // pixels, of the small trees
  const INSETS = 6.4 * EM;
  const WIDEST_INSET = 17 * EM; // unless its texts need more
  const MOST_PITCH = 260;
  const NEAR = 3;

  const withCommas = (value) => value.toLocaleString("en", { maximumFractionDigits: 3 });

  // Adds the stretch of the axis that `range` zooms to, with its place in pixels, and gives it its ruler.
  function zoomTracks(scene, view, range) {
    const { tracks } = scene;
    const [start, end] = range.map((share) => tracks.span[0] + share * (tracks.span[1] - tracks.span[0]));
    const [left, right] = [0, 1].map((side) => view.toX(tracks.column + side) * view.width);
    const part = range[1] - range[0];
    const at = (place) => left + ((place - start) / (end - start)) * (right - left);
    const share = (x) => range[0] + part * ns.clamp((x * view.width - left) / (right - left), 0, 1);
    view.along = { start, end, left, right, part, at, share };
    scene.rulers = [rulerOf(scene, view)];
  }

  // A few bars fill the picture, at most.
  const leastZoom = ({ tracks: { left, right, span } }) =>
    Math.min((4 * Math.max(right[left.length >> 1] - left[left.length >> 1], 1)) / (span[1] - span[0]), 0.25);

  function dragTracks(picture) {
    let last = 0;
    picture.plot.addEventListener("pointerdown", ({ clientX }) => (last = clientX));
    picture.plot.addEventListener("pointermove", ({ clientX, buttons }) => {
      const along = picture.view?.along;
      if (along && buttons === 1) picture.pan("x", (last - clientX) / (along.right - along.left));
      last = clientX;
    });
  }

  // The mean shares of a row's bars in each of `count` bins. Every bar reaches at least one.
  function binned(tracks, row, { start, end }, count) {
    const layers = tracks.colours.length;
    const sums = Array.from({ length: count }, () => Array(layers).fill(0));
    const bin = (place) => Math.round(((place - start) / (end - start)) * count);
    for (let bar = tracks.first[row]; bar < tracks.first[row + 1]; bar++) {
      if (tracks.right[bar] <= start || tracks.left[bar] >= end) continue;
      const first = ns.clamp(bin(tracks.left[bar]), 0, count - 1);
      const after = bar + 1 < tracks.first[row + 1] ? tracks.left[bar + 1] : Infinity;
      const reach = after - tracks.right[bar] <= tracks.slack ? after : 0;
      const stop = ns.clamp(bin(Math.max(tracks.right[bar], reach)), first + 1, count);
      for (let at = first; at < stop; at++)
        for (let layer = 0; layer < layers; layer++) sums[at][layer] += tracks.shares[bar * layers + layer];
    }
    return sums;
  }

  // Plotly is slow with long paths, so they are painted on a canvas behind it.
  function paintTracks(canvas, { tracks, rows, ink, muted }, view) {
    const { margin, along } = view;
    const ratio = Math.ceil(window.devicePixelRatio);
    const pen = ns.penOf(canvas);
    const left = Math.round(margin.l + along.left);
    const count = Math.round(along.right - along.left) * ratio;
    const top = (row) => Math.round(margin.t + (row - tracks.height / 2 - view.y[0]) * view.pitch);
    const height = Math.max(Math.round(tracks.height * view.pitch), 1);
    Object.assign(pen, { font: `10px ${ns.FONT}`, textAlign: "right", textBaseline: "middle" });
    for (let row = 0; row < rows; row++) {
      binned(tracks, row, along, count).forEach((sums, at) => {
        const total = sums.reduce((sum, own) => sum + own);
        let share = total;
        for (let layer = sums.length - 1; layer >= 0; share -= sums[layer--]) {
          if (!sums[layer]) continue;
          pen.fillStyle = tracks.colours[layer];
          pen.fillRect(left + at / ratio, top(row) + height, 1 / ratio, (-height * share) / total);
        }
      });
      pen.fillStyle = muted;
      for (const share of tracks.axis ? [0, 0.5, 1] : []) {
        const y = top(row) + Math.round((height - 1) * (1 - share));
        pen.fillRect(left - 4, y, 4, 1);
        pen.fillText(share, left - 6, y);
      }
    }
    pen.fillStyle = ink;
    for (const [row, start, end] of tracks.marks) {
      if (end < along.start || start > along.end) continue;
      const [from, to] = [start, end].map((place) => ns.clamp(along.at(place), along.left, along.right));
      const thick = ns.clamp(0.12 * view.pitch, 2, 3);
      pen.fillRect(margin.l + from, top(row) - 1.5 * thick, Math.max(to - from, 3), thick);
    }
    paintInsets(pen, tracks.insets, left, canvas.parentNode.clientWidth - margin.r);
  }

  function paintInsets(pen, insets, from, to) {
    const texts = insets.flat().filter(({ text }) => text);
    const needed = Math.max(...texts.map(({ points, text }) => points[0][0] * EM + ns.textWidth(text, EM))) + EM;
    const room = Math.min((to - from) / insets.length, Math.max(needed, WIDEST_INSET));
    Object.assign(pen, { font: `${EM}px ${ns.FONT}`, textAlign: "left", lineJoin: "round", lineCap: "round" });
    insets.forEach((sign, at) => {
      for (const { form, fill, edge, points, width, text } of sign) {
        const places = points.map(([x, y]) => [from + at * room + x * EM, 8 + y * EM]);
        Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width[0] * EM });
        const path = new Path2D(`M${places.join("L")}`);
        if (text) pen.fillText(ns.shortened(text, EM, room - points[0][0] * EM - 4), ...places[0]);
        else if (form === "line") pen.stroke(path);
        else pen.fill(path);
      }
    });
  }

  // The ruler for the stretch that shows, as `ruler` in _render/tracks.py makes it.
  function rulerOf({ tracks }, { along: { start, end } }) {
    const power = 10 ** Math.floor(Math.log10((end - start) / 8));
    const step = Math.max([1, 2, 5, 10].find((times) => times * power >= (end - start) / 8) * power, 1);
    const inBases = end > 1e6 && step >= 1e4 ? [1e6, " (Mb)"] : step >= 1e3 ? [1e3, " (kb)"] : [1, " (bp)"];
    const [size, unit] = tracks.in_bases ? inBases : [1, ""];
    const ticks = [];
    for (let at = Math.ceil(start / step) * step; at <= end; at += step)
      ticks.push([tracks.column + (at - start) / (end - start), withCommas(at / size)]);
    return { title: tracks.title + unit, ticks: ticks.length ? ticks : [[tracks.column, ""]], bands: [], stripes: [] };
  }

  // Returns the bar, or the name of the row, that is at a pixel.
  function findInTracks({ tracks, names: [names], rows }, { along }, px, y) {
    const row = Math.round(y);
    if (row < 0 || row >= rows || Math.abs(y - row) > tracks.height / 2 + 0.05) return null;
    const name = names.taxon[row];
    if (px < along.left) return rows > 1 && name ? { kind: "track", number: row + 1, lines: [[name, ""]] } : null;
    let [best, least] = [-1, Infinity];
    for (let bar = tracks.first[row]; bar < tracks.first[row + 1]; bar++) {
      const [from, to] = [along.at(tracks.left[bar]), along.at(tracks.right[bar])];
      const outside = Math.max(from - px, px - to, 0);
      const away = outside + Math.abs((from + to) / 2 - px) / 1e4; // of bars that overlap, the most central
      if (outside <= NEAR && away < least) [best, least] = [bar, away];
    }
    if (best < 0) return null;
    const [start, end] = [tracks.left[best], tracks.right[best]];
    const place = `${name} ${withCommas(start + Number.isInteger(start))}–${withCommas(end)}`;
    const shares = tracks.labels
      .map(([text, colour], at) => [text, colour, 100 * tracks.raw[best * tracks.labels.length + at]])
      .filter(([, , share]) => share)
      .map(([text, colour, share]) => [`${text}: ${Number(share.toFixed(1))}%`, colour]);
    const number = tracks.ids[best];
    const lines = shares.length ? shares : [[number ? "Its tree lacks one of the groups" : "No tree", ""]];
    const title = tracks.in_bases ? place : `Number ${withCommas(end)}`;
    return { kind: number ? "window" : "mark", number, lines: [[title, ""], ...lines] };
  }

  // A few tracks stay near their small trees, and in shape.
  function tracksMargins({ rows }, { t, b }, height) {
    return { t: t + INSETS, b: Math.max(b, height - t - INSETS - MOST_PITCH * rows) };
  }

  Object.assign(ns, { zoomTracks, leastZoom, dragTracks, paintTracks, findInTracks, tracksMargins });
})((window.phylolayers ??= {}));
