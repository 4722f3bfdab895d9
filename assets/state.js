// The page's state lives in the browser tab: which files, which options, and the steps to undo.
// The server only ever turns a state into a picture, so any worker can answer, even after a restart.
(function (ns) {
  "use strict";

  const KEY = `phylolayers:${location.pathname}`;
  const MOST_STEPS = 100;
  const MERGED = ["options", "style", "tables"];
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const token = () =>
    Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16).padStart(8, "0")).join(
      "",
    );

  function stored() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY));
    } catch {
      return null;
    }
  }

  class History {
    // `start` is the server's first state. Files named on its command line replace what the tab had.
    // `room()` gives the rows that can be read; a state keeps its first answer until `resize`.
    constructor(start, room) {
      const origin = start.example ? null : JSON.stringify(start.files);
      const kept = stored();
      const fresh = { visitor: token(), origin, past: [], now: start, future: [] };
      Object.assign(this, kept && (!origin || kept.origin === origin) ? kept : fresh);
      this.serial = 0;
      this.room = room;
    }

    // A patch replaces keys of the state; in options, style and tables it replaces single entries, and null removes one.
    // Successive patches with the same `gesture` are one step.
    apply({ reset, ...patch }, gesture) {
      const next = { ...(reset ? {} : this.now), ...patch };
      for (const part of MERGED) {
        const entries = Object.entries({ ...(reset ? {} : this.now[part]), ...patch[part] });
        next[part] = Object.fromEntries(entries.filter(([, value]) => value !== null));
      }
      if (JSON.stringify(next) === JSON.stringify(this.now)) return false;
      const isOther = patch.files || patch.tables || next.options.view !== this.now.options.view;
      if (isOther && !("room" in patch && patch.trail?.length < this.now.trail?.length)) delete next.room;
      const goesOn = gesture && gesture === this.gesture && Date.now() - this.time < 1500;
      if (!goesOn) this.past = [...this.past.slice(1 - MOST_STEPS), this.now];
      Object.assign(this, { now: next, future: [], gesture, time: Date.now() });
      // A slider waits for the last picture before it asks for the next.
      if (goesOn && this.answered !== this.serial) this.held = true;
      else this.publish();
      return true;
    }

    step(from, to) {
      if (!this[from].length) return;
      this[to].push(this.now);
      this.now = this[from].pop();
      this.gesture = null;
      this.publish();
    }

    answer(serial) {
      this.answered = serial;
      document.body.classList.toggle("rendering", serial !== this.serial);
      if (this.held) this.publish();
    }

    resize(room) {
      if (room === this.now.room) return;
      this.now.room = room;
      this.publish();
    }

    publish() {
      this.held = false;
      // Taller rows belong to the picture that is being left.
      this.now.room ??= Math.floor(this.room() * (ns.picture?.rowHeight ?? 1));
      document.body.classList.add("rendering");
      document.body.classList.toggle("example", Boolean(this.now.example));
      const { visitor, origin, past, now, future } = this;
      for (const kept of [
        { past, future },
        { past: [], future: [] },
      ]) {
        try {
          sessionStorage.setItem(KEY, JSON.stringify({ visitor, origin, now, ...kept }));
          break;
        } catch {
          // The tab's storage is full; the state matters more than its history.
        }
      }
      setProps("state", { data: { ...now, visitor, serial: ++this.serial } });
      document.getElementById("undo").toggleAttribute("data-off", !past.length);
      document.getElementById("redo").toggleAttribute("data-off", !future.length);
    }
  }

  // How each kind of control shows an option, and reads one back.
  const same = (value) => value;
  const quoted = (name) => (/[",]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  // Text that is no number goes on as it is, so that the server can say what is wrong with it.
  const numberIn = (text) =>
    text?.trim()
      ? Number(text.replace(",", ".").replace("%", "")) || (/^0*[.,]?0*$/.test(text.trim()) ? null : text)
      : null;

  function treeNumbersIn(text) {
    if (!/^[\d\s,-]*$/.test(text)) return text;
    return (text.match(/\d+(\s*-\s*\d+)?/g) ?? []).flatMap((part) => {
      const [first, last = first] = part.split("-").map(Number);
      return Array.from({ length: Math.min(last - first + 1, 1000) }, (_, index) => first + index);
    });
  }

  const KINDS = {
    choice: [same, same],
    switch: [(on) => (on ? ["on"] : []), (value) => value.length > 0],
    number: [(number) => String(number ?? ""), numberIn],
    share: [
      (share) => (share ? String(+(share * 100).toFixed(4)) : ""),
      (text) => numberIn(text) / 100 || numberIn(text),
    ],
    numbers: [(numbers) => [numbers].flat().join(", "), treeNumbersIn],
    percent: [(share) => Math.round(share > 1 ? share : share * 100), (value) => (value ?? 0) / 100],
    names: [
      (names) => names.map(quoted).join(", "),
      (text) =>
        (text.match(/\s*"(?:[^"]|"")*"|[^,]+/g) ?? [])
          .map((name) => name.trim().replace(/^"(.*)"$/, (_, inner) => inner.replaceAll('""', '"')))
          .filter(Boolean),
    ],
    layers: [
      (layers) => (typeof layers === "number" ? "overview" : layers),
      (value) => (value === "overview" ? 3 : value),
    ],
    scale: [
      (scales) => String(scales.findLast(([tree]) => !tree)?.[1] ?? ""),
      (text) => numberIn(text) && [[0, numberIn(text)]],
    ],
    text: [same, (text) => text?.trim() || null],
    // As in "100 Myr; 2=1 Myr". Tree 0 stands for all.
    units: [
      (units) => units.map(([tree, unit]) => (tree ? `${tree}=${unit}` : unit)).join("; "),
      (text) =>
        (text ?? "")
          .split(/;|,(?=\s*\d+\s*=)/)
          .filter((part) => part.trim())
          .map((part) => part.match(/^\s*(?:(\d+)\s*=)?(.*)$/))
          .map(([, tree, unit]) => [Number(tree ?? 0), unit.trim()]),
    ],
    maybe: [(on) => (on === null ? "auto" : on ? "yes" : "no"), (value) => (value === "auto" ? null : value === "yes")],
    count: [(layers) => (typeof layers === "number" ? String(layers) : ""), numberIn],
    marks: [(marks) => (marks === "all" ? ["on"] : []), (value) => (value.length ? "all" : "conflicts")],
  };
  KINDS.twin = KINDS.switch; // a second control for the same option needs another id

  Object.assign(ns, { History, KINDS, setProps });
})((window.phylolayers ??= {}));
