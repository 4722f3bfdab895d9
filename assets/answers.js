// What follows each picture: the panels, the polls for a search, and the controls that depend on the trees.
(function (ns) {
  "use strict";

  const FIRST_POLL = 100; // ms; most searches for moves end at once
  const POLL = 500;
  const byId = (id) => document.getElementById(id);
  let shown = {};
  let filled = {};
  let tab = "answer";
  let timer;

  function markStale() {
    const stale = filled.tab !== tab || filled.subject !== shown.subject;
    document.querySelector("aside")?.classList.toggle("stale", stale);
  }

  function poll(delay) {
    clearTimeout(timer);
    if (!shown.searching) return;
    timer = setTimeout(() => {
      // Dash drops the answer to a request that a later one follows, so a slow server must be waited for.
      if (!document.body.matches(".rendering") && !ns.isAsking("progress-text"))
        ns.setProps("poll", { data: { revision: shown.revision, time: Date.now() } });
      poll(POLL);
    }, delay);
  }

  // Returns whether the panels need filling again.
  function follow(next) {
    const before = shown;
    shown = next;
    markStale();
    poll(FIRST_POLL);
    if (next.subject !== before.subject) {
      ns.listing = {};
      if (before.subject) {
        ns.setProps("listing", { data: {} });
        ns.setProps("answer-search", { value: "" });
      }
    }
    byId("progress").classList.toggle("on", Boolean(next.searching));
    byId("support").classList.toggle("absent", !next.hasSupports);
    byId("tab").classList.toggle("no-distances", next.hasDistances === false);
    if (next.hasDistances === false && tab === "distances") ns.setProps("tab", { value: "answer" });
    if (next.findings) document.querySelector(".findings-title").textContent = next.findings;
    return next.beside !== before.beside;
  }

  function suggestTaxa() {
    const list = byId("taxon-names");
    const names = (list.dataset.names ?? "").split("\n").filter(Boolean);
    list.replaceChildren(...names.map((name) => new Option(name)));
  }

  function panelFilled(what) {
    const isOther = what.tab !== filled.tab || what.subject !== filled.subject;
    if (isOther && what.tab === "answer") byId("answer-panel").scrollTop = 0;
    filled = what;
    markStale();
    setTimeout(() => {
      if (tab === "options") suggestTaxa();
      document.querySelector("#answer-list .selected")?.scrollIntoView({ block: "nearest" });
    }, 50);
  }

  function tabChosen(chosen) {
    tab = chosen;
    markStale();
  }

  // A remedy that needs a value from the user leads to its field.
  function askFor(name) {
    ns.setProps("tab", { value: "options" });
    setTimeout(() => {
      const field = document.querySelector(`#options-panel [id*='"name":"${name}"']`);
      field?.scrollIntoView({ block: "center" });
      (field?.querySelector("input") ?? field)?.focus();
    }, 100);
  }

  function askForName({ name }, named) {
    const input = document.querySelector("#rename-dialog input");
    ns.setProps("rename-text", { value: name });
    input.onkeydown = (event) => event.key === "Enter" && (event.preventDefault(), byId("rename-done").click());
    byId("rename-done").onclick = () => input.value.trim() && named(input.value.trim());
    byId("rename-dialog").showModal();
    setTimeout(() => (input.focus(), input.select()), 50);
  }

  Object.assign(ns, { follow, panelFilled, tabChosen, askFor, askForName, listing: {} });
})((window.phylolayers ??= {}));
