// The roots' handles. Mouse, touch and the arrow keys reorder them, and a click holds a tree in front.
(function (ns) {
  "use strict";

  const STEP = 34; // pixels from one handle to the next
  const LEAD = 30; // pixels from the handles to the roots
  const LEFT = 12;
  const HINT = 56; // pixels below the handles, for a few words on them
  const CLICK = 4; // pixels that a click may move

  class Roots {
    // `onReach` hears of each order that a drag passes through, and of null if it ends without a new one.
    constructor(onOrder, onReach) {
      this.onOrder = onOrder;
      this.onReach = onReach;
      this.handles = new Map();
      this.order = [];
      this.leads = ns.svg("svg", { class: "root-leads" });
      this.width = 90;
      this.hint = ns.element("div", "root-hint");
      window.addEventListener("keydown", (event) => {
        if (event.key !== "Escape") return;
        if (this.drag) this.endDrag(false);
        else if (event.target.matches?.(".root, .picture-plot") && this.picture.held) this.picture.hold(null);
      });
    }

    attach(picture) {
      this.picture = picture;
      picture.frame.append(this.leads, this.hint);
    }

    // Trees that stand side by side have their handles above them, and those are dragged sideways.
    get across() {
      return Boolean(this.picture.scene?.sideBySide);
    }

    along(event) {
      return this.across ? event.clientX : event.clientY;
    }

    gutter() {
      if (!this.picture.scene.trees.length || this.across) return LEFT;
      return LEFT + this.width + LEAD;
    }

    // Takes the order and the names from a new scene.
    show(trees) {
      // A rival's count gets a line of its own, since a number that is cut would mislead.
      const linesOf = ({ name, count }) =>
        count && trees.length <= 6 ? [name.slice(0, -`: ${count}`.length), count] : [name];
      const lines = trees.flatMap(linesOf);
      const widest = lines.length > trees.length ? 300 : 168;
      this.width = ns.clamp(Math.max(...lines.map((line) => ns.textWidth(line, 12))) * 1.1 + 40, 76, widest);
      for (const [number, handle] of this.handles) {
        if (trees.some((tree) => tree.number === number)) continue;
        handle.remove();
        this.handles.delete(number);
      }
      for (const tree of trees) {
        const handle = this.handles.get(tree.number) ?? this.makeHandle(tree.number);
        // Names from one file differ only at their ends, so a long one loses its middle.
        const letters = Array.from(tree.name);
        const cut = letters.length > 14 ? letters.length - 7 : letters.length;
        const stacked = linesOf(tree).length > 1;
        const parts = stacked ? linesOf(tree) : [letters.slice(0, cut).join(""), letters.slice(cut).join("")];
        handle.lastChild.replaceChildren(...parts.map((part) => ns.element("span", "", part)));
        handle.classList.toggle("stacked", stacked);
        const alone = trees.length === 1;
        handle.title = alone
          ? tree.name
          : `${tree.name}: click to hold it in front. Drag, or press the up and down arrows, to reorder the trees`;
        handle.classList.toggle("alone", alone);
        handle.style.setProperty("--colour", tree.colour);
        handle.classList.toggle("dashed", tree.dash.length > 0);
      }
      if (this.drag && this.order.some((number) => !this.handles.has(number))) this.endDrag(false);
      if (!this.drag) this.order = trees.map((tree) => tree.number);
    }

    makeHandle(number) {
      const handle = ns.element("button", "root", ns.element("i", "grip"), ns.element("span"));
      handle.dataset.root = number;
      handle.dataset.tree = number;
      handle.addEventListener("pointerdown", (event) => {
        if (event.button || this.order.length === 1) return;
        handle.setPointerCapture(event.pointerId);
        const from = this.order.indexOf(number);
        this.drag = { number, before: [...this.order], origin: this.along(event) - this.slots[from], at: this.slots[from] };
        handle.classList.add("dragged");
        this.pressed = { at: this.along(event), moved: false };
      });
      handle.addEventListener("pointermove", (event) => {
        if (this.drag?.number !== number) return;
        this.pressed.moved ||= Math.abs(this.along(event) - this.pressed.at) > CLICK;
        this.drag.at = ns.clamp(this.along(event) - this.drag.origin, this.slots[0] - STEP / 2, this.slots.at(-1) + STEP / 2);
        const away = this.slots.map((at) => Math.abs(at - this.drag.at));
        const before = this.order.join();
        this.move(number, away.indexOf(Math.min(...away)));
        if (this.order.join() !== before) this.onReach([...this.order]);
      });
      handle.addEventListener("pointerup", () => {
        const clicked = this.drag && !this.pressed.moved;
        this.endDrag(true);
        if (clicked && !this.picture.scene.gaps) this.picture.hold(number);
      });
      // Enter and the space bar give a click without a pointer.
      handle.addEventListener(
        "click",
        (event) => event.pointerType || event.detail || this.picture.hold(number),
      );
      handle.addEventListener("pointercancel", () => this.endDrag(false));
      handle.addEventListener("keydown", (event) => {
        const slot = this.order.indexOf(number) + { ArrowUp: -1, ArrowDown: 1, ...(this.across && { ArrowLeft: -1, ArrowRight: 1 }) }[event.key];
        if (Number.isNaN(slot)) return;
        event.preventDefault();
        if (!(slot in this.order)) return;
        this.move(number, slot);
        this.onOrder([...this.order]);
      });
      this.picture.frame.append(handle);
      this.handles.set(number, handle);
      return handle;
    }

    move(number, slot) {
      this.order = this.order.filter((other) => other !== number);
      this.order.splice(slot, 0, number);
      this.place();
    }

    endDrag(keep) {
      if (!this.drag) return;
      const { number, before } = this.drag;
      this.drag = null;
      this.handles.get(number)?.classList.remove("dragged");
      if (keep && this.order.join() !== before.join()) this.onOrder([...this.order]);
      else {
        this.onReach(null);
        this.order = this.picture.scene.trees.map((tree) => tree.number);
      }
      this.place();
    }

    placeOf(number) {
      return this.drag?.number === number ? this.drag.at : this.slots[this.order.indexOf(number)];
    }

    placeAcross() {
      const { scene, view, frame } = this.picture;
      const middle = (tree) => view.toX(Math.floor(tree.x[tree.first[0]]) + 0.5);
      if (!this.drag) this.slots = scene.trees.map((tree) => view.margin.l + (middle(tree) - view.x[0]) * view.width);
      const gaps = this.slots.slice(1).map((at, index) => at - this.slots[index]);
      for (const { number, name } of scene.trees) {
        const width = Math.max(Math.min(Math.min(...gaps) - 4, ns.textWidth(name, 12) * 1.1 + 34), 30);
        const at = this.placeOf(number);
        // A narrow tree at an edge keeps its whole handle in sight.
        const left = at < 0 || at > frame.clientWidth ? at : ns.clamp(at, width / 2 + 4, frame.clientWidth - width / 2 - 4);
        const handle = this.handles.get(number);
        Object.assign(handle.style, { left: `${left}px`, top: "12px", width: `${width}px`, height: "20px" });
        handle.title = `${name}: drag, or press the left and right arrows, to reorder the trees`;
      }
      this.hint.hidden = true;
      this.leads.replaceChildren();
    }

    // The handles stay in sight at any zoom, as near to the roots as they can.
    place() {
      const { scene, view, forward, held } = this.picture;
      const isDim = (number) => Boolean(forward) && forward !== number;
      for (const [number, handle] of this.handles) {
        handle.classList.toggle("across", this.across);
        handle.classList.toggle("behind", isDim(number));
        handle.setAttribute("aria-pressed", held === number);
      }
      if (this.across) return this.placeAcross();
      const rootY = (tree) => view.margin.t + (tree.y[tree.first[1] - 1] - view.y[0]) * view.pitch;
      this.step = Math.min(STEP, (view.height - HINT) / this.order.length);
      const height = this.step * this.order.length;
      const middle = scene.trees.reduce((sum, tree) => sum + rootY(tree), 0) / scene.trees.length;
      const first =
        view.margin.t +
        ns.clamp(middle - height / 2 - view.margin.t, 0, view.height - height - HINT) +
        this.step / 2;
      if (!this.drag) this.slots = this.order.map((_, slot) => first + slot * this.step);
      const below = this.slots.at(-1) + this.step / 2 + 2;
      Object.assign(this.hint.style, { left: `${LEFT}px`, top: `${below}px`, width: `${this.width + 12}px` });
      this.hint.hidden = scene.trees.length <= 1;
      this.hint.textContent = held
        ? "Click it again to see all trees alike."
        : "Point at a tree to bring it forward; click to hold it.";
      const leads = [];
      for (const tree of scene.trees) {
        const y = this.placeOf(tree.number);
        const handle = this.handles.get(tree.number);
        Object.assign(handle.style, { left: `${LEFT}px`, top: `${y}px`, width: `${this.width}px`, height: `${this.step - 6}px` });
        if (view.x[0] > 0 || rootY(tree) < 0 || rootY(tree) > view.height + view.margin.t) continue;
        const [from, to] = [LEFT + this.width, view.margin.l + 0.5];
        const d = `M${from},${y}C${from + LEAD / 2},${y} ${to - LEAD / 2},${rootY(tree)} ${to},${rootY(tree)}`;
        leads.push(
          ns.svg("path", {
            d,
            fill: "none",
            stroke: tree.colour,
            "stroke-width": view.lineWidth,
            opacity: isDim(tree.number) ? 0.14 : 1,
          }),
        );
      }
      this.leads.replaceChildren(...leads);
    }
  }

  ns.Roots = Roots;
})((window.phylolayers ??= {}));
