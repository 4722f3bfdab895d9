// Lights a finding's place in the picture of a report: its rows, its branches and its marks.
(function (ns) {
  "use strict";

  const PATHS = { name: "found", colour: "#ffe27a", width: 4.5, dash: [], words: [] };
  const GAP = 4; // pixels around a mark
  const AROUND = 2; // a stretch of a track is shown with this many times its length on each side

  // A mark without a number of its own starts its words with one.
  const numberIn = (words) => Number(words?.[0]?.[0].match(/^(?:Branch|Fork) (\d+)/)?.[1]) || undefined;
  const ends = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

  class Lights {
    constructor(picture) {
      this.picture = picture;
      this.layer = ns.element("div", "lights");
      picture.frame.append(this.layer);
      this.plain = { ...picture.scene };
      // In a chain, the lit strains are followed whenever the pointer is on no other.
      const follow = picture.follow.bind(picture);
      picture.follow = (taxa) => follow(taxa.length ? taxa : [...this.place.rows]);
      this.show({});
    }

    // A place has the labels of its `rows`. It may have a `noun` with a `number`, a `row` with a `span`,
    // or the names of whole `trees`. With `toRoot`, its rows are followed through each tree.
    // Returns the heights of all that is lit.
    show(place) {
      this.place = { rows: new Set(), trees: [], ...place };
      const { scene } = this.picture;
      this.bands = scene.names.flatMap((names) => this.bandsOf(names));
      const paths = this.paths();
      const redraws = this.hasPaths || paths.x.length > 0 || this.picture.drawn?.thinned;
      this.hasPaths = paths.x.length > 0;
      scene.strokes = [{ ...PATHS, ...paths }, ...this.plain.strokes];
      scene.lit = [...this.place.rows, ...this.plain.lit];
      if (redraws) this.picture.later();
      else if (this.picture.drawn) this.follow();
      const marks = [...scene.pies, ...scene.callouts, ...scene.symbols].filter((mark) => this.isAbout(mark));
      const rows = this.bands.flatMap(({ top, bottom }) => [top, bottom]);
      const isUpright = this.column >= 0 || this.trees.length > 0;
      return [...rows, ...marks.map(({ y }) => y), ...(isUpright ? [0, scene.rows - 1] : [])];
    }

    // A grid with many analyses has its clades in columns.
    get column() {
      return this.picture.scene.grid?.titles.indexOf(this.place.row) ?? -1;
    }

    get trees() {
      return this.picture.scene.trees.filter(({ name }) => this.place.trees.includes(name));
    }

    isAbout({ id, words }) {
      const { number, noun } = this.place;
      return Boolean(number) && noun !== "difference" && (id ?? numberIn(words)) === number;
    }

    // Neighbours whose names line up share one band.
    bandsOf({ taxon, y, x, column }) {
      const { tracks, columns } = this.picture.scene;
      const right = tracks?.column ?? (x ? columns.length : column + 1);
      const half = (y[1] - y[0] || 1) / 2;
      const bands = [];
      taxon.forEach((label, at) => {
        if (!this.place.rows.has(label)) return;
        if (!x && this.place.rows.has(taxon[at - 1])) bands.at(-1).bottom = y[at] + half;
        else bands.push({ left: x?.[at] ?? column, right, top: y[at] - half, bottom: y[at] + half });
      });
      return bands;
    }

    // A difference has branches of its own. Other places have those that lead only to their rows.
    paths() {
      const { rows, number, noun, toRoot } = this.place;
      const [x, y] = [[], []];
      for (const tree of this.picture.scene.trees) {
        const before = [0];
        for (const taxon of tree.taxa) before.push(before.at(-1) + rows.has(taxon));
        const isNumbered = noun === "difference" && tree.differences.length > 0;
        tree.parent.forEach((_, node) => {
          const count = before[tree.stop[node]] - before[tree.start[node]];
          const leadsThere = toRoot ? count > 0 : count === tree.stop[node] - tree.start[node];
          if (!(isNumbered ? tree.differences[node] === number : leadsThere)) return;
          x.push(...tree.x.subarray(tree.first[node], tree.first[node + 1]), NaN);
          y.push(...tree.y.subarray(tree.first[node], tree.first[node + 1]), NaN);
        });
      }
      return { x, y };
    }

    // Zooms only where the names or the stretch could not be read otherwise, and scrolls there.
    bringNear(ys) {
      const { picture } = this;
      const { tracks, upright, gaps } = picture.scene;
      if (!ys.length) return;
      const [top, bottom] = ends(ys);
      if (picture.range.x || picture.range.y) {
        picture.reset();
        picture.redraw();
      }
      if (tracks && this.place.span?.length) {
        const [from, to] = this.place.span.map((end) => (end - tracks.span[0]) / (tracks.span[1] - tracks.span[0]));
        picture.setRange("x", [from - AROUND * (to - from), to + AROUND * (to - from)]);
      } else if (!tracks && !upright && !gaps && picture.drawn.thinned) {
        const half = Math.max(0.56 * (bottom - top) + 2, 0.4 * picture.readableRows());
        picture.setRange("y", [(top + bottom) / 2 - half, (top + bottom) / 2 + half]);
      }
      if (picture.range.x || picture.range.y) picture.redraw();
      const { margin, y, pitch } = picture.view;
      const start = picture.frame.getBoundingClientRect().top + margin.t;
      const [from, to] = [top, bottom].map((row) => start + (row - y[0]) * pitch);
      const room = innerHeight - picture.foot.offsetHeight;
      if (from < 0 || to > room) scrollBy(0, Math.min(from - 40, (from + to - room) / 2));
    }

    // Marks are placed anew at each zoom, so this follows every drawing.
    follow() {
      const { drawn, view, scene } = this.picture;
      const { number, noun, span } = this.place;
      const pixel = (x) => view.toX(x) * view.width;
      const box = (look, left, right, top, bottom) => {
        const made = ns.element("div", look);
        Object.assign(made.style, {
          left: `${view.margin.l + left - view.x[0] * view.width}px`,
          top: `${view.margin.t + top - view.y[0] * view.pitch}px`,
          width: `${right - left}px`,
          height: `${bottom - top}px`,
        });
        return made;
      };
      const rows = (look, left, right, { top, bottom }) => box(look, left, right, top * view.pitch, bottom * view.pitch);
      const marks = [
        ...drawn.numbers.filter((mark) => noun === "difference" && mark.number === number),
        ...drawn.pies.filter(({ pie }) => this.isAbout(pie)),
        ...drawn.symbols.filter((mark) => this.isAbout(mark)),
      ];
      const parts = [
        ...this.bands.map((band) => rows("band", pixel(band.left), pixel(band.right), band)),
        ...marks.map(({ x, y, across, down }) => box("ring", x - across - GAP, x + across + GAP, y - down - GAP, y + down + GAP)),
      ];
      if (span?.length && this.bands.length) {
        const [left, right] = span.map((end) => ns.clamp(view.along.at(end), view.along.left, view.along.right));
        if (left < right) parts.push(rows("frame", left - 2, right + 2, this.bands[0]));
      }
      const whole = { top: -0.5, bottom: scene.rows - 0.5 };
      parts.push(...this.trees.map(({ x }) => rows("frame", ...ends(x).map(pixel), whole)));
      if (this.column >= 0) {
        const edges = [0, 1].map((side) => pixel(scene.grid.column + (this.column + side) / scene.grid.titles.length));
        parts.push(rows("frame", ...edges, whole));
      }
      this.layer.replaceChildren(...parts);
      this.picture.follow([]);
    }
  }

  Object.assign(ns, { Lights, numberIn });
})((window.phylolayers ??= {}));
