// Lights a finding's place in the picture of a report: its rows, its branches and its marks.
(function (ns) {
  "use strict";

  const LIGHT = "#ffe27a";
  const ROWS = "#fff3bd";
  const GAP = 4; // pixels around a mark
  const AROUND = 2; // a stretch of a track is shown with this many times its length on each side

  // A mark without a number of its own starts its words with one.
  const numberIn = (words) => Number(words?.[0]?.[0].match(/^(?:Branch|Fork) (\d+)/)?.[1]) || undefined;
  const ends = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

  function boxes(name, spans) {
    const corners = (of) => Object.assign(Float32Array.from(spans.flatMap(of)), { columns: 4 });
    const x = corners(([left, right]) => [left, right, right, left]);
    const y = corners(([, , top, bottom]) => [top, top, bottom, bottom]);
    return { name, x, y, fill: ROWS, words: [] };
  }

  class Lights {
    constructor(picture) {
      this.picture = picture;
      this.layer = ns.element("div", "lights");
      picture.frame.append(this.layer);
      const { areas, strokes, lit } = picture.scene;
      this.plain = { areas, strokes, lit };
      this.place = {};
    }

    // A place has the labels of `rows`, and may have a `number`, its `noun`, and the `span` of a track.
    // With `toRoot`, the rows are followed through each tree. Returns the heights of all that was lit.
    show(place) {
      this.place = place = { rows: new Set(), ...place };
      const { scene } = this.picture;
      const bands = scene.names.map((names) => this.bands(names));
      const paths = this.paths();
      Object.assign(scene, {
        areas: [...this.plain.areas, ...bands.map((spans) => boxes("found-rows", spans))],
        strokes: [{ name: "found-paths", ...paths, colour: LIGHT, width: 4.5, dash: [], words: [] }, ...this.plain.strokes],
        lit: [...place.rows, ...this.plain.lit],
      });
      if (scene.grid?.titles.includes(place.row) && !bands.flat().length) {
        const [at, count] = [scene.grid.titles.indexOf(place.row), scene.grid.titles.length];
        this.place.column = [at, at + 1].map((edge) => scene.grid.column + edge / count);
      }
      this.picture.later();
      const marks = [...scene.pies, ...scene.callouts, ...scene.symbols].filter((mark) => this.isAbout(mark));
      const rows = bands.flat().map(([, , top, bottom]) => (top + bottom) / 2);
      return [...rows, ...marks.map(({ y }) => y)];
    }

    isAbout({ id, words }) {
      const { number, noun } = this.place;
      return Boolean(number) && noun !== "difference" && (id ?? numberIn(words)) === number;
    }

    bands({ taxon, y, x, column }) {
      const { tracks, columns } = this.picture.scene;
      const half = (y[1] - y[0] || 1) / 2;
      const right = tracks?.column ?? (x ? columns.length : column + 1);
      const lit = [...taxon.keys()].filter((at) => this.place.rows.has(taxon[at]));
      return lit.map((at) => [x?.[at] ?? column, right, y[at] - half, y[at] + half]);
    }

    // A difference has branches of its own. Other places have those that lead only to their rows.
    paths() {
      const { rows, number, noun, toRoot } = this.place;
      const [x, y] = [[], []];
      for (const tree of this.picture.scene.trees) {
        const before = [0];
        for (const taxon of tree.taxa) before.push(before.at(-1) + rows.has(taxon));
        const own = noun === "difference" && tree.differences.length > 0;
        tree.parent.forEach((_, node) => {
          const count = before[tree.stop[node]] - before[tree.start[node]];
          const wanted = toRoot ? count > 0 : count === tree.stop[node] - tree.start[node];
          if (!(own ? tree.differences[node] === number : wanted)) return;
          x.push(...tree.x.subarray(tree.first[node], tree.first[node + 1]), NaN);
          y.push(...tree.y.subarray(tree.first[node], tree.first[node + 1]), NaN);
        });
      }
      return { x, y };
    }

    // Zooms only where the names or the stretch could not be read otherwise.
    bringNear(ys) {
      const { picture } = this;
      const { tracks, upright } = picture.scene;
      const wasZoomed = picture.range.y;
      picture.range = { x: null, y: null };
      if (wasZoomed) picture.redraw();
      if (tracks && ys.length && this.place.span?.length) {
        const [from, to] = this.place.span.map((end) => (end - tracks.span[0]) / (tracks.span[1] - tracks.span[0]));
        picture.setRange("x", [from - AROUND * (to - from), to + AROUND * (to - from)]);
      } else if (ys.length && !tracks && !upright && picture.drawn.thinned) {
        const [top, bottom] = ends(ys);
        const half = Math.max(0.56 * (bottom - top) + 2, 0.4 * picture.readableRows());
        picture.setRange("y", [(top + bottom) / 2 - half, (top + bottom) / 2 + half]);
      }
      picture.redraw();
      if (!ys.length) return;
      const { margin, y, pitch } = picture.view;
      const [top, bottom] = ends(ys).map((row) => picture.frame.getBoundingClientRect().top + margin.t + (row - y[0]) * pitch);
      const room = innerHeight - picture.foot.offsetHeight;
      if (top < 20 || bottom > room - 20) scrollBy(0, Math.min(top - 40, (top + bottom - room) / 2));
    }

    // Marks are placed anew at each zoom, and the rings follow them.
    ring() {
      const { drawn, view, scene } = this.picture;
      const { number, noun, span, rows, column } = this.place;
      const found = [
        ...drawn.numbers.filter((mark) => noun === "difference" && mark.number === number),
        ...drawn.pies.filter(({ pie }) => this.isAbout(pie)),
        ...drawn.symbols.filter((mark) => this.isAbout(mark)),
      ];
      const row = scene.tracks && span?.length ? scene.names[0].taxon.findIndex((name) => rows.has(name)) : -1;
      const box = ([left, right], y, rows) => ({ x: (left + right) / 2, across: (right - left) / 2, y: y * view.pitch, down: (rows * view.pitch) / 2 });
      if (row >= 0) {
        const { at, left, right } = view.along;
        const stretch = span.map((end) => ns.clamp(at(end), left, right));
        if (stretch[0] < stretch[1]) found.push(box(stretch, row, scene.tracks.height));
      }
      if (column) found.push(box(column.map((edge) => view.toX(edge) * view.width), (scene.rows - 1) / 2, scene.rows));
      const rings = found.map(({ x, y, across, down }) => {
        const ring = ns.element("div", row >= 0 || column ? "spotlight square" : "spotlight");
        Object.assign(ring.style, {
          left: `${view.margin.l + x - view.x[0] * view.width}px`,
          top: `${view.margin.t + y - view.y[0] * view.pitch}px`,
          width: `${2 * (across + GAP)}px`,
          height: `${2 * (down + GAP)}px`,
        });
        return ring;
      });
      this.layer.replaceChildren(...rings);
    }
  }

  Object.assign(ns, { Lights, numberIn });
})((window.phylolayers ??= {}));
