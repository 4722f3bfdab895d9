// Connects the picture, the handles and the state to Dash. Buttons say what they do in data attributes.
(function (ns) {
  "use strict";

  const HINTS = {
    conflict: "Click to see this difference alone",
    difference: "Click to see this difference alone",
    pie: "Click to overlay the rivals",
    window: "Click to overlay its tree on the reference",
    track: "Click to see this chromosome alone",
    cell: "Click to draw these two trees",
    fork: "Click to fold, if all trees have this clade",
    fold: "Click to go into this group, or right-click for more",
    branch: "Click to reroot, rotate, focus or drop",
    name: "Click to follow, reroot or drop",
  };
  const byId = (id) => document.getElementById(id);
  const shownValues = new Map();
  let ahead, history, picture, preview, room, roots, settings, zoomTo, pointer, onFound;

  // Besides parts of the state, a patch may have `more` entries for lists, and may `enter` or go `back` along the trail.
  function edit({ zoom, tab, more, enter, back, ...patch }, gesture) {
    if (tab) ns.setProps("tab", { value: tab });
    for (const [name, entries] of Object.entries(more ?? {})) {
      const part = name in settings.defaults.options ? "options" : "style";
      patch[part] = { ...patch[part], [name]: [...(history.now[part][name] ?? []), ...entries] };
    }
    if (enter) patch = ns.entering(history.now, enter, patch);
    if (back !== undefined) patch = ns.leaving(history.now, back, patch);
    const changed = Object.keys(patch).length > 0 && history.apply(patch, gesture);
    if (patch.reset || patch.trail) picture.reset();
    if (changed) zoomTo = zoom;
    else if (zoom) picture.zoomTo(zoom);
  }

  // A picture that was fetched ahead is painted first, and Dash hears of the new order after that.
  function reorder(order) {
    const ready = ahead.take(order);
    preview.end(ready?.picture);
    if (!ready) return edit({ options: { root_order: order } });
    document.body.classList.add("rendering");
    requestAnimationFrame(() =>
      setTimeout(() => {
        ns.setProps("summary", structuredClone(ready.summary));
        if (!history.apply({ options: { root_order: order } })) history.publish();
      }),
    );
  }

  function pick(what) {
    ns.setProps("picked", { data: { ...what, time: Date.now() } });
  }

  function closeMenu() {
    if (byId("menu").contains(document.activeElement)) picture.plot.focus();
    byId("menu").hidden = true;
  }

  function exporting() {
    ns.setProps("exporting", { data: { window: picture.window(), time: Date.now() } });
  }

  // A row's name stands for its group, as its triangle does.
  const kindOf = (found) => (found?.kind === "name" && picture.scene.folds.has(found.taxon) ? "fold" : found?.kind);

  function pickInPicture(found, event, kind = kindOf(found)) {
    closeMenu();
    if (!HINTS[kind]) return;
    pointer = event;
    if (kind === "pie") return pick({ kind: "rivals", number: found.id });
    if (found.number) return pick({ kind, number: found.number });
    if (found.difference) return pick({ kind: "difference", number: found.difference });
    if (!found.tree && !found.taxon) return;
    const taxa = found.tree ? ns.cladeOf(found.tree, found.node) : [found.taxon];
    pick({ kind, tree: found.tree?.number, ends: [taxa[0], taxa.at(-1)] });
  }

  // Plotly's own click is lost when the press comes within 50 ms of the pointer's last move.
  function pickInHeatMap({ target, clientX, clientY }) {
    if (!target.matches("#heat-map .nsewdrag")) return;
    const { data, layout } = target.closest(".js-plotly-plot");
    const box = target.getBoundingClientRect();
    const tree = ({ range: [from, to] }, share) => Number(data[0].x[Math.round(from + share * (to - from))]);
    const trees = [
      tree(layout.xaxis, (clientX - box.left) / box.width),
      tree(layout.yaxis, (box.bottom - clientY) / box.height),
    ];
    if (trees.every(Boolean)) ns.setProps("heat-cell", { data: { trees, time: Date.now() } });
  }

  function pickColour(button) {
    const input = Object.assign(document.createElement("input"), {
      type: "color",
      value: button.dataset.colour,
    });
    input.className = "colour-input";
    input.addEventListener("change", () => {
      const number = Number(button.closest("[data-tree]").dataset.tree);
      const others = (history.now.style.colours ?? []).filter(([own]) => own !== number);
      edit({ style: { colours: [...others, [number, input.value]] } });
    });
    document.querySelector(".colour-input")?.remove();
    document.body.append(input);
    ns.placeBeside(input, document.body, {
      clientX: button.getBoundingClientRect().left,
      clientY: button.getBoundingClientRect().top,
    });
    input.click();
  }

  // A remedy's field may be out of sight, or folded away.
  function askFor(name) {
    const offer = byId(`option-${name}`);
    if (offer) ns.setProps(offer.id, { hidden: false });
    offer?.closest("details")?.setAttribute("open", "");
    ns.askFor(name);
  }

  function onClick(event) {
    if (event.target.tagName === "DIALOG") event.target.close();
    if (!event.target.closest("#menu, .picture-plot, .dragcover")) closeMenu();
    if (!event.target.closest(".search")) byId("found").hidden = true;
    const button = event.target.closest("button");
    if (!button) return;
    const { dataset } = button;
    if ("close" in dataset) button.closest("dialog").close();
    if (button.closest("#found")) byId("found").hidden = true;
    if (dataset.edit) {
      closeMenu();
      edit(JSON.parse(dataset.edit));
    }
    if (dataset.pick) {
      if (!button.closest("#menu")) pointer = null;
      pick(JSON.parse(dataset.pick));
    }
    if (dataset.step) history.step(...dataset.step.split(" "));
    if (dataset.choose) document.querySelector(`[data-upload="${dataset.choose}"] input`).click();
    if (dataset.colour) pickColour(button);
    if (dataset.dismiss) ns.setProps(dataset.dismiss, { children: [] });
    if (dataset.open) byId(dataset.open).showModal();
    if (dataset.open === "export-dialog") exporting();
    if (dataset.ask) askFor(dataset.ask);
    if (dataset.list) ns.setProps("listing", { data: (ns.listing = { ...ns.listing, ...JSON.parse(dataset.list) }) });
    if (dataset.download) ns.setProps("wanted", { data: { ...JSON.parse(dataset.download), time: Date.now() } });
    if (dataset.rename) {
      closeMenu();
      const row = JSON.parse(dataset.rename);
      ns.askForName(row, (name) => edit({ options: row.options, more: { [row.list]: [row.entry.map((part) => part ?? name)] } }));
    }
  }

  // Enter may come before the results for all that was typed.
  function takeFirstFound() {
    if (!onFound || byId("found").dataset.text !== document.querySelector(".search input").value) return;
    byId("found").hidden = false;
    byId("found").querySelector("button")?.[onFound]();
    onFound = null;
  }

  function onKey(event) {
    if (event.key === "Escape") {
      closeMenu();
      byId("found").hidden = true;
    }
    if (
      event.target.closest(".search") &&
      ["Enter", "ArrowDown"].includes(event.key) &&
      event.target.tagName === "INPUT"
    ) {
      onFound = event.key === "Enter" ? "click" : "focus";
      takeFirstFound();
      event.preventDefault();
    } else if (event.target.closest("#found, #menu") && ["ArrowDown", "ArrowUp"].includes(event.key)) {
      const buttons = [...event.target.closest("#found, #menu").querySelectorAll("button")];
      buttons[buttons.indexOf(event.target) + (event.key === "ArrowUp" ? -1 : 1)]?.focus();
      event.preventDefault();
    }
    if (event.target.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])")) return;
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
      event.preventDefault();
      history.step(...(key === "y" || event.shiftKey ? ["future", "past"] : ["past", "future"]));
    } else if (key === "/") {
      event.preventDefault();
      document.querySelector(".search input").focus();
    }
  }

  function start(given) {
    settings = given;
    history = new ns.History(settings.start, () => picture.readableRows());
    ahead = new ns.Ahead(settings.aheadUrl, history);
    roots = new ns.Roots(reorder, (order) => (order ? preview.reach(order) : preview.end()));
    picture = new ns.Picture(byId("figure"), {
      gutter: () => roots.gutter(),
      onDrawn: () => roots.place(),
      onPick: pickInPicture,
      hint: (found) => HINTS[kindOf(found)],
    });
    room = new ns.RoomForRows(picture, history);
    roots.attach(picture);
    ns.spotlight(picture);
    preview = new ns.Preview(ahead, picture);
    Object.assign(ns, { picture, ahead });
    ns.listenForFiles((files, kind) => ns.upload(files, kind, settings, history), settings);
    ns.onTap(byId("heat-box"), pickInHeatMap);
    document.addEventListener("click", onClick);
    document.addEventListener("keydown", onKey);
    let pointedAt = null;
    const emphasise = (event) => {
      const number =
        event.pointerType === "touch"
          ? null
          : Number(event.target.closest?.("[data-tree]")?.dataset.tree) || null;
      if (number !== pointedAt && number !== (picture.front ?? null)) picture.emphasise(number);
      pointedAt = number;
    };
    // Not pointerover, which also comes when a drop moves a handle under a pointer that is still.
    document.addEventListener("pointermove", emphasise);
    // After a drop the whole picture matters, not the tree that is still under the pointer.
    document.addEventListener("pointerdown", () => picture.front && picture.emphasise(null));
    byId("export-dialog").addEventListener("close", () => ns.setProps("exporting", { data: null }));
    byId("search").addEventListener("input", () => (byId("found").hidden = false));
    // Dash's debounced inputs put the caret back a moment after each key, which scrambles typing on a busy page.
    document.addEventListener("focusin", ({ target }) => {
      if (target.matches(".dash-input-element")) target.setSelectionRange = () => {};
    });
    picture.plot.addEventListener("contextmenu", (event) => {
      const found = picture.drawn && ns.find(picture.scene, picture.drawn, picture.view, ...picture.pointAt(event));
      if (!["fold", "name"].includes(found?.kind)) return;
      event.preventDefault();
      pickInPicture(found, event, "name");
    });
    ns.watchConnection(settings.uploadUrl.replace(/_upload$/, "assets/logo.svg"));
    ns.showWork(settings.workingUrl, history);
    history.publish();
  }

  const idKey = (id) => `${id.part}.${id.name}.${id.kind}`;

  window.dash_clientside = window.dash_clientside ?? {};
  window.dash_clientside.phylolayers = {
    start(given) {
      const begin = () =>
        byId("figure") && byId("search") ? history || start(given) : setTimeout(begin, 20);
      begin();
    },

    show(shown) {
      const { no_update: noUpdate } = window.dash_clientside;
      if (!shown) return noUpdate;
      byId("figure").classList.toggle("empty", !shown.picture);
      if (shown.picture) {
        roots.show(shown.picture.trees);
        preview.arrive(shown.picture);
        if (zoomTo && shown.serial === history.serial) picture.zoomTo(zoomTo);
      }
      if (shown.serial === history.serial) zoomTo = null;
      history.answer(shown.serial);
      room.follow(shown);
      if (byId("export-dialog").open) exporting();
      ahead.follow(shown);
      // The panels follow once the picture has been painted.
      return ns.follow(shown) ? new Promise((resolve) => setTimeout(() => resolve(Date.now()), 20)) : noUpdate;
    },

    applyPatch(patch) {
      const { menu, uploaded, time, ...rest } = patch;
      edit(rest);
      if (uploaded) ns.uploadApplied?.();
      if (!menu) return;
      setTimeout(() => {
        const box = picture.frame.getBoundingClientRect();
        byId("menu").hidden = false;
        ns.placeBeside(byId("menu"), byId("stage"), pointer ?? { clientX: box.left, clientY: box.top });
        byId("menu").querySelector("button")?.focus();
      }, 30);
    },

    showControls(state) {
      byId("least-support").textContent = `${ns.KINDS.percent[0](state.options.min_support ?? 0)}%`;
      return window.dash_clientside.callback_context.outputs_list.map(({ id }) => {
        const value = ns.KINDS[id.kind][0](state[id.part][id.name] ?? settings.defaults[id.part][id.name]);
        const known = shownValues.get(idKey(id)) === JSON.stringify(value);
        shownValues.set(idKey(id), JSON.stringify(value));
        return known ? window.dash_clientside.no_update : value;
      });
    },

    readControls() {
      const context = window.dash_clientside.callback_context;
      for (const { prop_id: propId, value } of history ? context.triggered : []) {
        const id = JSON.parse(propId.slice(0, propId.lastIndexOf(".")));
        // A value that showControls has just written is no edit.
        if (!shownValues.has(idKey(id)) || shownValues.get(idKey(id)) === JSON.stringify(value ?? null))
          continue;
        shownValues.set(idKey(id), JSON.stringify(value ?? null));
        const patch = { [id.part]: { [id.name]: ns.KINDS[id.kind][1](value) } };
        // Other trees have other differences and branches, so the one that is open is left.
        const open = history.now.trail?.findIndex(({ kind }) => ["difference", "branch"].includes(kind)) ?? -1;
        if (open >= 0 && id.part === "options" && !["layers", "scale_depths"].includes(id.name)) patch.back = open;
        edit(patch, id.kind === "percent" && id.name);
      }
    },

    showTab(tab) {
      ns.tabChosen(tab);
      return window.dash_clientside.callback_context.outputs_list.map(({ id }) => id !== `${tab}-panel`);
    },

    takeFirstFound: () => void setTimeout(takeFirstFound, 30),

    panelFilled: (what) => ns.panelFilled(what),
  };
})((window.phylolayers ??= {}));
