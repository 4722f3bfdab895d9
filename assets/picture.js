// The interactive picture, in the page and in exported HTML: zoom, pan, tooltips and the legend.
(function (ns) {
  "use strict";

  const MARGINS = { plain: 4, headings: 22, rulers: 44, bars: 26, scale: 20 }; // pixels above and below the rows
  const USUAL_ROW = 1.12; // em, as in print
  const CALLOUT_ROW = 1.8; // more pixels for a row, for each line of a callout
  const TALLEST_FOOT = 62; // pixels, as in picture.css
  const CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    doubleClick: false,
    showTips: false,
    scrollZoom: false,
  };

  // The ticks' texts, but for those that would touch the one before.
  function apart(ticks, view) {
    const taken = new ns.Boxes();
    return ticks.map(([x, text]) => {
      const box = { x: view.toX(x) * view.width, y: 0, across: ns.textWidth(text, 11) / 2 + 1, down: 1 };
      return taken.isFree(box) && taken.take(box) ? text : "";
    });
  }

  class Picture {
    // `hooks` may have gutter(), onDrawn(), onPick(found, event), and hint(found) for the tooltip's last line.
    constructor(host, hooks = {}) {
      this.hooks = hooks;
      this.plot = ns.element("div", "picture-plot");
      this.plot.tabIndex = 0;
      this.plot.setAttribute("role", "img");
      this.plot.setAttribute(
        "aria-label",
        "The trees. Plus and minus zoom, the arrow keys pan, and 0 shows everything.",
      );
      this.tip = ns.element("div", "picture-tip");
      this.tip.setAttribute("role", "tooltip");
      this.hint = ns.element("span", "picture-hint");
      this.keys = ns.element("div", "picture-keys");
      this.remarks = ns.element("div", "picture-remarks");
      this.canvas = ns.element("canvas", "picture-canvas");
      this.lit = ns.svg("svg", { class: "picture-lit" });
      this.frame = ns.element("div", "picture-frame", this.canvas, this.plot, this.lit, this.tip);
      const tools = ns.element(
        "div",
        "picture-tools",
        this.hint,
        this.button("−", "Zoom out", () => this.zoom("y", 1.6)),
        this.button("+", "Zoom in", () => this.zoom("y", 1 / 1.6)),
        this.button("Reset", "Reset the zoom", () => this.reset()),
      );
      host.classList.add("picture");
      const words = ns.element("div", "picture-words", this.keys, this.remarks);
      this.foot = ns.element("div", "picture-foot", words, tools);
      host.replaceChildren(this.frame, this.foot);
      this.range = { x: null, y: null }; // null shows everything
      this.listen();
      new ResizeObserver(() => this.later()).observe(this.frame);
    }

    button(text, label, action) {
      const button = ns.element("button", "", text);
      button.title = label;
      button.setAttribute("aria-label", label);
      button.addEventListener("click", action);
      return button;
    }

    show(data) {
      const before = this.scene;
      this.scene = ns.prepared(data);
      if (!this.scene.trees.some((tree) => tree.number === this.held)) this.held = null;
      if (this.kind?.space(before) !== ns.kindOfScene(this.scene).space(this.scene)) this.range = { x: null, y: null };
      this.kind = ns.kindOfScene(this.scene);
      if (before?.names.length && this.range.y) this.keepPlace(before.names[0], this.scene.names[0]);
      this.showLegend();
      this.tip.hidden = true;
      this.redraw();
    }

    // When the rows change, the zoom stays on a taxon that was near the middle.
    keepPlace(before, after) {
      const middle = (this.range.y[0] + this.range.y[1]) / 2;
      const near = before.y
        .map((_, index) => index)
        .filter((index) => before.y[index] >= this.range.y[0] && before.y[index] <= this.range.y[1]);
      if (near.every((index) => before.taxon[index] === after.taxon[index])) return;
      const rows = new Map(after.taxon.map((taxon, index) => [taxon, after.y[index]]));
      near.sort((a, b) => Math.abs(before.y[a] - middle) - Math.abs(before.y[b] - middle));
      const anchor = near.find((index) => !before.moved[index] && rows.has(before.taxon[index]));
      this.setRange(
        "y",
        anchor === undefined
          ? null
          : this.range.y.map((y) => y + rows.get(before.taxon[anchor]) - before.y[anchor]),
      );
    }

    whole(axis) {
      return axis === "x" ? [0, 1] : this.kind.whole(this.scene, this.height ?? 500);
    }

    // How many rows the frame holds with every name readable, whatever is shown now.
    readableRows() {
      const height = this.frame.clientHeight + this.foot.offsetHeight - TALLEST_FOOT;
      const row = ns.LEAST_ROW * this.rowHeight;
      return Math.max(Math.floor((height - MARGINS.headings - this.below() - ns.NAME_SIZE) / row), 4);
    }

    // The least height of this scene's rows, as a multiple of a name's.
    get rowHeight() {
      // Callouts need taller rows, and blocks of cells have a longer legend too.
      const tallest = this.scene?.callouts.reduce((most, { cells }) => Math.max(most, cells.length, 1), 0);
      return Math.max(1 + (CALLOUT_ROW * (tallest ?? 0)) / ns.LEAST_ROW, (this.scene?.leastRow ?? 0) / USUAL_ROW);
    }

    below() {
      const rulers = this.scene?.rulers ?? [];
      if (!rulers.every(ns.isBar)) return MARGINS.rulers + ns.bandsHeight(this.scene);
      return rulers.length ? MARGINS.bars : this.scene?.scale ? MARGINS.scale : MARGINS.plain;
    }

    leastSpan(axis) {
      return axis === "y" ? 3 : this.kind.leastWidth(this.scene);
    }

    setRange(axis, range) {
      const [least, most] = this.whole(axis);
      const span = range && Math.max(range[1] - range[0], this.leastSpan(axis));
      if (!range || span >= most - least - 1e-9) {
        this.range[axis] = null;
        return;
      }
      const from = ns.clamp(range[0], least, most - span);
      this.range[axis] = [from, from + span];
    }

    // `about` stays in place along the axis; where x zooms with y, `across` does.
    zoom(axis, factor, about, across) {
      const ranges = this.kind.zooms(axis).map((own) => [own, this.range[own] ?? this.whole(own)]);
      factor = Math.max(factor, ...ranges.map(([own, [from, to]]) => this.leastSpan(own) / (to - from)));
      for (const [own, [from, to]] of ranges) {
        const still = (own === axis ? about : across) ?? (from + to) / 2;
        this.setRange(own, [still + (from - still) * factor, still + (to - still) * factor]);
      }
      this.later();
    }

    pan(axis, share) {
      const range = this.range[axis];
      if (range)
        this.setRange(
          axis,
          range.map((end) => end + share * (range[1] - range[0])),
        );
      this.later();
    }

    reset() {
      this.range = { x: null, y: null };
      this.later();
    }

    zoomTo(taxa) {
      // Without names, a line is best followed through the whole chain.
      if (this.scene.gaps && this.scene.names.every(({ blank }) => blank)) return this.reset();
      const wanted = new Set(taxa);
      const ys = this.scene.names.flatMap((names) =>
        names.y.filter((_, index) => wanted.has(names.taxon[index])),
      );
      if (!ys.length) return;
      const [top, bottom] = [ys.reduce((a, b) => Math.min(a, b)), ys.reduce((a, b) => Math.max(a, b))];
      const half = Math.max((bottom - top) * 0.56 + 2, 9);
      this.range.x = null;
      this.setRange("y", [(top + bottom) / 2 - half, (top + bottom) / 2 + half]);
      this.later();
    }

    // The visible part, in the scene's own units; empty when everything shows.
    window() {
      if (!this.range.x && !this.range.y) return [];
      if (this.scene.tracks) return [...this.range.x.map((end) => this.scene.tracks.column + end), ...this.whole("y")];
      const ends = [...(this.range.x ?? [0, 1]).map(this.view.fromX), ...(this.range.y ?? this.whole("y"))];
      return ends.map((end) => Number(end.toFixed(3)));
    }

    showWindow([left, right, top, bottom]) {
      if (this.scene.tracks) return; // they come cut to it
      this.setRange("x", [left, right].map(this.view.toX));
      this.setRange("y", [top, bottom]);
      this.later();
    }

    // Brings one tree forward in passing, and dims the rest; null goes back to the held tree, or to all alike.
    emphasise(number) {
      this.front = number;
      this.later();
    }

    // Keeps a tree in front. The same tree again, or null, lets it go.
    hold(number) {
      this.held = number === this.held ? null : number;
      this.emphasise(null);
    }

    get forward() {
      const drawn = (number) =>
        this.scene.trees.length > 1 && !this.scene.gaps && this.scene.trees.some((tree) => tree.number === number);
      return [this.front, this.held].find(drawn) ?? null;
    }

    later() {
      this.pending ??= requestAnimationFrame(() => this.redraw());
    }

    measure() {
      const { scene } = this;
      const margin = {
        l: this.hooks.gutter?.() ?? 14,
        r: 8,
        t: scene.headings.length ? MARGINS.headings : MARGINS.plain,
        b: this.below(),
      };
      const { clientWidth, clientHeight } = this.frame;
      const grid = this.kind.fit(scene, margin, clientWidth, clientHeight);
      const width = Math.max(this.frame.clientWidth - margin.l - margin.r, 50);
      this.height = Math.max(this.frame.clientHeight - margin.t - margin.b, 50);
      const [x, y] = ["x", "y"].map((axis) => (!scene.tracks && this.range[axis]) || this.whole(axis));
      this.view = { margin, whole: this.whole("y"), ...ns.viewOf(scene, width, this.height, x, y, grid) };
      if (scene.tracks) ns.zoomTracks(scene, this.view, this.range.x ?? [0, 1]);
      return this.view;
    }

    redraw() {
      cancelAnimationFrame(this.pending);
      this.pending = null;
      if (!this.scene || !this.frame.clientWidth) return;
      const [view, measured] = [this.measure(), this.frame.clientHeight];
      this.lit.replaceChildren();
      this.drawn = ns.draw(this.scene, view, this.forward);
      this.canvas.hidden = !this.kind.paint;
      this.kind.paint?.(this.canvas, this.scene, view);
      let { traces } = this.drawn;
      const front = traces.find((trace) => trace.meta !== undefined && trace.meta === this.forward);
      if (front) {
        const others = traces.filter((trace) => trace !== front);
        traces = [
          ...others.map((trace) => (trace.mode === "text" ? trace : { ...trace, opacity: 0.14 })),
          front,
        ];
        front.line.width = Math.max(front.line.width, 2);
      }
      this.plot.classList.toggle("blended", view.blended && !front);
      const isNew = !this.plot.data;
      Plotly.react(this.plot, traces, this.layout(view), CONFIG);
      if (isNew) this.plot.on("plotly_relayout", () => this.followPlot());
      if (isNew) this.plot.on("plotly_relayouting", (ranges) => this.paintInPassing(ranges));
      this.markTrees();
      const zoomFor = this.drawn.greyed
        ? "Grey: no conflict. Scroll to zoom in and see every name"
        : this.drawn.shrunk
          ? "Red ◆: contradicted. Scroll to zoom in"
          : "Scroll to zoom in and see every name";
      this.hint.textContent = this.drawn.thinned ? zoomFor : this.drawn.shrunk ? "◆ Zoom in for these" : "";
      // They keep their room, or the frame would change its height, and the values their size.
      for (const key of this.keys.querySelectorAll(".value"))
        key.style.visibility = this.drawn.hasValues ? "" : "hidden";
      // The hint may wrap the key. The observer misses that if it gives the frame its last height again.
      if (this.frame.clientHeight < measured) this.later();
      this.hooks.onDrawn?.();
    }

    // Plotly has no blending of its own, so the trees' lines get a class for it.
    markTrees() {
      this.plot.querySelectorAll(".scatterlayer .trace").forEach((group, index) => {
        group.classList.toggle("tree-line", this.plot.data[index]?.meta !== undefined);
      });
    }

    layout(view) {
      const { scene } = this;
      const ticks = scene.rulers.flatMap((ruler) => ruler.ticks);
      const [bands, parts] = [ns.bandsHeight(scene), ns.rulerParts(scene, view)];
      const note = (x, text, color, above, drop = 22 + bands) => {
        const [left, right] = view.edges.slice(Math.floor(x));
        const place = above ? { y: 1, yanchor: "bottom", yshift: 2 } : { y: 0, yanchor: "top", yshift: -drop };
        const fitted = ns.escaped(ns.shortened(text, 12, (right - left) * view.width + 20, above));
        return {
          x: (left + right) / 2,
          yref: "paper",
          text: fitted,
          showarrow: false,
          font: { color, size: 12 },
          ...place,
        };
      };
      // In the page, the handles of trees side by side stand in for their headings.
      const headings = scene.headings.filter(({ x }) => !(scene.sideBySide && this.hooks.gutter && view.wide.includes(Math.floor(x))));
      const bar = ns.scaleBar(scene, view);
      const plain = { showgrid: false, zeroline: false, autorange: false };
      return {
        width: this.frame.clientWidth,
        height: this.frame.clientHeight,
        margin: { ...view.margin, autoexpand: false },
        font: { family: ns.FONT, size: 11, color: scene.muted },
        ...(this.kind.paint && { paper_bgcolor: ns.CLEAR, plot_bgcolor: ns.CLEAR }),
        showlegend: false,
        hovermode: false,
        dragmode: !scene.tracks && "pan",
        xaxis: {
          ...plain,
          range: [...view.x],
          fixedrange: !this.range.x,
          visible: ticks.length > 0,
          ticks: "outside",
          tickangle: 0,
          ticklen: 5 + bands,
          ...(bands && { tickcolor: ns.CLEAR }),
          ...(scene.upright && !bands && { showline: true, linecolor: scene.muted }),
          tickvals: ticks.map(([x]) => view.toX(x)),
          ticktext: apart(ticks, view),
        },
        yaxis: { ...plain, range: [view.y[1], view.y[0]], visible: false, ...ns.uprightAxis(scene) },
        shapes: [...parts.shapes, ...this.drawn.shapes, ...bar.shapes],
        annotations: [
          ...bar.annotations,
          ...parts.annotations,
          ...ns.gridTitles(scene, view),
          ...headings.map((heading) => note(heading.x, heading.text, heading.colour, true)),
          ...scene.rulers.map(({ ticks: own, title }, at) =>
            note((own[0][0] + own.at(-1)[0]) / 2, title, scene.muted, false, ns.isBar(scene.rulers[at]) ? 5 : undefined),
          ),
        ],
      };
    }

    // Plotly moves its own lines during a pan, and the canvas must keep up.
    paintInPassing(ranges) {
      const [x, y] = ["x", "y"].map((axis) =>
        [0, 1].map((end) => ranges[`${axis}axis.range[${end}]`] ?? this.view[axis][end]).sort((a, b) => a - b),
      );
      this.lit.replaceChildren();
      this.kind.paint?.(this.canvas, this.scene, { ...this.view, x, y });
    }

    followPlot() {
      for (const axis of ["x", "y"])
        this.setRange(
          axis,
          [...this.plot.layout[`${axis}axis`].range].sort((a, b) => a - b),
        );
      this.later();
    }

    pointAt(event) {
      const { margin, x, y, width, pitch } = this.view;
      const box = this.frame.getBoundingClientRect();
      return [
        x[0] + (event.clientX - box.left - margin.l) / width,
        y[0] + (event.clientY - box.top - margin.t) / pitch,
      ];
    }

    listen() {
      const under = (event) =>
        this.drawn && ns.find(this.scene, this.drawn, this.view, ...this.pointAt(event));
      const onWheel = (event) => {
        event.preventDefault();
        if (!this.drawn) return;
        const [x, y] = this.pointAt(event);
        const turn = (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
        const factor = Math.exp(ns.clamp(turn, -300, 300) / 400);
        this.tip.hidden = true;
        const across = this.view.along?.share(x) ?? x;
        this.zoom(event.shiftKey ? "x" : "y", factor, event.shiftKey ? across : y, across);
      };
      this.plot.addEventListener("wheel", onWheel, { passive: false });
      this.plot.addEventListener("pointermove", (event) =>
        this.showTip(event.buttons ? null : under(event), event),
      );
      this.plot.addEventListener("pointerleave", () => this.showTip(null));
      ns.dragTracks(this);
      ns.onTap(this.plot, (down) => {
        if (this.hooks.onPick) this.hooks.onPick(under(down), down);
        this.showTip(this.hooks.onPick ? null : under(down), down);
      });
      const keys = {
        "+": () => this.zoom("y", 1 / 1.6),
        "=": () => this.zoom("y", 1 / 1.6),
        "-": () => this.zoom("y", 1.6),
        0: () => this.reset(),
        ArrowUp: () => this.pan("y", -0.2),
        ArrowDown: () => this.pan("y", 0.2),
        ArrowLeft: () => this.pan("x", -0.2),
        ArrowRight: () => this.pan("x", 0.2),
      };
      this.plot.addEventListener("keydown", (event) => {
        if (!(event.key in keys) || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        keys[event.key]();
      });
    }

    // In a chain, lights the lines of these taxa until the next redraw.
    follow(taxa) {
      if (this.view) ns.lightInChain(this.lit, this.scene, this.view, taxa);
    }

    showTip(found, event) {
      const hint = found && this.hooks.hint?.(found);
      this.tip.hidden = !found;
      this.plot.classList.toggle("pointing", Boolean(hint));
      this.follow(found?.tree ? ns.cladeOf(found.tree, found.node) : found?.taxon === undefined ? [] : [found.taxon]);
      if (!found) return;
      this.tip.replaceChildren(
        ...[...ns.describe(this.scene, found), hint && ns.element("div", "hint", hint)].filter(Boolean),
      );
      this.tip.classList.toggle("long", this.tip.childElementCount > 16);
      ns.placeBeside(this.tip, this.frame, event);
    }

    showLegend() {
      this.remarks.textContent = this.scene.remarks.join(" ");
      this.keys.replaceChildren(...ns.keyEntries(this));
    }
  }

  Object.assign(ns, { Picture });
})((window.phylolayers ??= {}));
