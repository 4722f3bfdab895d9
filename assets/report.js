// An exported report: its findings and its picture lead to each other, with no server.
(function (ns) {
  "use strict";

  const MOST_HITS = 8;
  const MOST_GROWN = 160; // rows; up to here the picture grows until every name can be read
  const PRINTED_PAGE = 950; // pixels, on A4 and on letter paper
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
  const simple = (text) => text.normalize("NFKC").toLowerCase().replace(/[\s_/|:;,()[\]]+/g, " ").trim();
  const few = (names) => names.slice(0, 2).join(" and ") + (names.length > 2 ? ` and ${names.length - 2} more` : "");
  const counted = (count) => `${count.toLocaleString("en")} ${count === 1 ? "taxon" : "taxa"}`;
  let picture, lights, taxa, places, drawnRows, status, chosen;

  function whereOf(button) {
    const where = JSON.parse(button.dataset.where);
    return { ...where, taxa: where.taxa.flatMap(([first, count]) => taxa.slice(first, first + count)) };
  }

  function cardNumbered(number) {
    const { noun } = one("#findings > *").dataset;
    return noun && number ? one(`#findings > :first-child [data-${noun}="${number}"] .head[data-where]`) : null;
  }

  // Says why a place may be less than its card leads one to expect. A move has one taxon of each row.
  function caveat({ taxa: own, span }, rows, ys, hasAllTaxa) {
    const { scene } = picture;
    if (!ys.length) return scene.trees.length && own.length ? "Its taxa are set aside in this picture." : "It is not in this picture.";
    if (span?.length && (span[1] < scene.tracks.span[0] || span[0] > scene.tracks.span[1])) return "It is not in this picture.";
    if (!scene.trees.length || !hasAllTaxa) return "";
    const aside = own.filter(({ row }) => !row).length;
    const shown = own.length - aside;
    const [only] = rows.size === 1 ? rows : [];
    const isPart = scene.folds.get(only) > shown;
    return [isPart && `It lies inside the folded row ${only}.`, aside && `Set aside: ${aside} of its ${counted(own.length)}.`].filter(Boolean).join(" ");
  }

  function light(where, more = {}, near = true) {
    const labels = picture.scene.trees.length ? where.taxa.map(({ row }) => row) : [where.row, ...where.trees];
    const rows = new Set(labels.filter((label) => drawnRows.has(label)));
    const ys = lights.show({ ...where, rows, ...more });
    if (near) lights.bringNear(ys);
    return { rows, ys };
  }

  function choose(button, fromPicture) {
    for (const own of all(".finding.selected, .finding .on")) own.classList.remove("selected", "on");
    chosen = button;
    status.textContent = "";
    if (!button) return lights.show({});
    const card = button.closest(".finding");
    const { noun } = card.parentNode.dataset;
    const isHead = button.matches(".head");
    card.classList.add("selected");
    button.classList.add("on");
    if (fromPicture) {
      if (card.hidden) find("");
      showList(card.parentNode.dataset.how);
      scrollWithin(button.closest(".part"), button);
      scrollWithin(one("#findings"), button.matches(".move") ? button : card);
    }
    const where = whereOf(button);
    const { rows, ys } = light(where, isHead ? { noun, number: Number(card.dataset[noun]) } : {}, !fromPicture);
    const hasNone = isHead && noun === "difference" && ys.length && !lights.hasPaths;
    status.textContent = caveat(where, rows, ys, isHead) || (hasNone ? "The rows of this picture hide this difference." : "");
  }

  // Unlike scrollIntoView, this leaves the picture where it is.
  function scrollWithin(box, part) {
    if (box) box.scrollTop += part.getBoundingClientRect().top - box.getBoundingClientRect().top - 8;
  }

  function showList(how) {
    for (const list of all("#findings > *")) list.hidden = list.dataset.how !== how;
  }

  // A tree may also be on the card of another, as the one that is most like it.
  function cardOfTree(name) {
    const buttons = places.filter(({ trees }) => trees.includes(name)).map(({ button }) => button);
    return buttons.find((button) => button.firstChild.textContent.includes(name)) ?? buttons[0];
  }

  // Returns the button of the finding that a thing in the picture belongs to.
  function buttonFor(found) {
    const { scene, view } = picture;
    if (scene.tracks && found?.kind === "window") {
      const bar = scene.tracks.ids.indexOf(found.number);
      const row = scene.names[0].taxon[scene.tracks.first.findLastIndex((first) => first <= bar)];
      const middle = (scene.tracks.left[bar] + scene.tracks.right[bar]) / 2;
      return places.find((own) => own.row === row && own.span[0] <= middle && middle <= own.span[1])?.button;
    }
    if (scene.grid && found?.point) {
      const [x, y] = found.point;
      const title = scene.grid.titles[Math.floor((view.fromX(x) - scene.grid.column) * scene.grid.titles.length)];
      const names = [scene.names[0].taxon[Math.round(y)], title];
      return places.find(({ row }) => names.includes(row))?.button ?? cardOfTree(names[0]);
    }
    if (scene.gaps && found?.tree && !found.difference) return cardOfTree(found.tree.name);
    const difference = found?.difference ?? found?.tree?.differences[found.node];
    const isOfDifferences = one("#findings > *").dataset.noun === "difference";
    const tag = found?.lines?.at(-1)[0].match(/^Move (M\d+)/)?.[1];
    const move = tag && all("#findings .move").find((button) => button.firstChild.textContent === tag);
    if (move) return move;
    return cardNumbered(isOfDifferences ? difference : (found?.id ?? ns.numberIn(found?.lines)));
  }

  function pick(found, event) {
    const button = buttonFor({ ...found, point: picture.pointAt(event) });
    button?.closest("details")?.setAttribute("open", "");
    choose(button, true);
    if (!button && found?.taxon) find(found.taxon, true);
    else if (!button && (found?.difference ?? found?.id)) status.textContent = "It has no card in this list.";
  }

  function hit(own, wanted) {
    const value = simple(own.name).includes(wanted) ? "" : own.values.find((text) => simple(text).includes(wanted));
    const isFolded = own.row !== own.taxon && drawnRows.has(own.row);
    const aside = ` is set aside${own.near.length ? `, near ${few(own.near)}` : ""}`;
    const where = !picture.scene.trees.length ? "" : isFolded ? ` in ${own.row}` : own.row ? "" : aside;
    const parts = [own.name + (value ? ` (${value})` : ""), ns.element("small", "", where)];
    if (!picture.scene.trees.length) return ns.element("div", "", ...parts);
    const button = ns.element("button", "", ...parts);
    button.addEventListener("click", () => {
      choose(null);
      light({ taxa: own.row ? [own] : own.near.map((row) => ({ row })) }, { toRoot: Boolean(own.row) });
      status.textContent = own.row ? "" : own.name + aside + ".";
    });
    return button;
  }

  // Lists the taxa with this text in their names, values or rows, lights them, and keeps only their findings.
  function find(text, isRow = false) {
    const wanted = simple(text);
    if (one(".finder input").value !== text) one(".finder input").value = text;
    const fits = (own) => (isRow ? own.row === text : own.texts.some((each) => each.includes(wanted)));
    const found = wanted ? taxa.filter(fits) : [];
    const isFound = new Set(found);
    const cards = all("#findings .finding");
    for (const card of cards) {
      const head = card.querySelector(".head[data-where]");
      const says = !isRow && simple(card.textContent).includes(wanted);
      const held = head ? whereOf(head).taxa : [];
      // A card about no taxa of its own, such as a tree or a run, is as true of those that were found.
      card.hidden = !says && !(held.length ? held.some((own) => isFound.has(own)) : found.length);
    }
    const late = (own) => !simple(own.name).startsWith(wanted);
    found.sort((a, b) => late(a) - late(b) || a.name.localeCompare(b.name));
    const kept = all("#findings > :not([hidden]) .finding:not([hidden])").length;
    const tally = `${counted(found.length)}, and ${kept} of the ${all("#findings > :not([hidden]) .finding").length} cards`;
    const hits = found.slice(0, MOST_HITS).map((own) => hit(own, wanted));
    one(".hits").replaceChildren(...hits, ...(wanted ? [ns.element("small", "", tally)] : []));
    choose(null);
    const rows = picture.scene.trees.length ? found.map(({ row }) => row) : [...drawnRows].filter((row) => wanted && simple(row).includes(wanted));
    lights.show({ rows: new Set(rows) });
  }

  async function save(name) {
    const packed = Uint8Array.from(atob(embedded("files")[name]), (letter) => letter.charCodeAt(0));
    const file = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    Object.assign(ns.element("a"), { href: URL.createObjectURL(file), download: name }).click();
  }

  function onClick({ target }) {
    const button = target.closest("button");
    if (button?.dataset.where) choose(button === chosen ? null : button);
    if (button?.dataset.list) showList(button.dataset.list);
    if (button?.dataset.file) save(button.dataset.file);
  }

  // Returns the pixels that the picture needs besides its own to show every name, where that is within reason.
  function lackingHeight() {
    const { rows, names, tracks } = picture.scene;
    const lacking = rows - picture.readableRows();
    const wanted = rows <= MOST_GROWN && !tracks && !picture.range.y && names.some(({ text }) => text.some(Boolean));
    return wanted && lacking > 0 ? (lacking + 0.15 * rows) * ns.LEAST_ROW * picture.rowHeight : 0;
  }

  function grow() {
    picture.frame.style.minHeight = "";
    if (lackingHeight()) picture.frame.style.minHeight = `${picture.frame.clientHeight + lackingHeight()}px`;
  }

  // The picture is drawn again at the paper's size, before the browser lays out the pages.
  function printing(on) {
    document.body.classList.toggle("printing", on);
    const { rows, upright } = picture.scene;
    const paper = Math.max(PRINTED_PAGE - one("#figure").offsetTop - picture.foot.offsetHeight, 500);
    const height = upright ? 600 : ns.clamp(22 * rows * picture.rowHeight + 160, 360, paper);
    picture.frame.style.cssText = on ? `height: ${height}px` : "";
    // All of it shrinks, sooner than lose names.
    const needed = height + lackingHeight();
    if (on) picture.frame.style.cssText = `height: ${needed}px; zoom: ${height / needed}`;
    else grow();
    picture.redraw();
  }

  function report() {
    const contents = embedded("contents");
    taxa = contents.taxa.map(([taxon, name, row, near, values]) => {
      return { taxon, name, row, near, values, texts: [taxon, name, row ?? "", ...values].map(simple) };
    });
    places = all("#findings [data-where]").map((button) => ({ button, ...JSON.parse(button.dataset.where) }));
    picture = new ns.Picture(one("#figure"), {
      onDrawn: () => lights?.follow(),
      onPick: (found, event) => {
        pick(found, event);
        if (event.pointerType === "touch") setTimeout(() => picture.showTip(found, event));
      },
      hint: (found) => (buttonFor(found) ? "Click to see it in the list" : ""),
    });
    picture.show(contents.picture);
    if (contents.window.length) picture.showWindow(contents.window);
    grow();
    drawnRows = new Set(picture.scene.names.flatMap(({ taxon }) => taxon));
    lights = new ns.Lights(picture);
    status = ns.element("div", "status");
    status.setAttribute("role", "status");
    picture.foot.append(status);
    document.addEventListener("click", onClick);
    document.addEventListener("keydown", ({ key }) => key === "Escape" && find(""));
    one(".finder input").addEventListener("input", ({ target }) => find(target.value));
    one(".finder input").addEventListener("keydown", ({ key }) => key === "Enter" && one(".hits button")?.click());
    // Where a zoom would show nothing new, the wheel scrolls the report.
    const { plot, frame } = picture;
    const needsZoom = () => picture.drawn.thinned || picture.range.x || picture.range.y || picture.scene.tracks;
    const onWheel = (event) => plot.contains(event.target) && !(event.ctrlKey || event.shiftKey || needsZoom()) && event.stopPropagation();
    frame.addEventListener("wheel", onWheel, { capture: true, passive: true });
    addEventListener("resize", () => document.body.matches(".printing") || grow());
    addEventListener("beforeprint", () => printing(true));
    addEventListener("afterprint", () => printing(false));
    const opened = one("#findings .finding + .selected");
    if (opened) scrollWithin(one("#findings"), opened);
    return picture;
  }

  ns.report = report;
})((window.phylolayers ??= {}));
