// Pointing at a branch's card shows where its pie is.
(function (ns) {
  "use strict";

  const GAP = 4; // pixels around the mark

  function spotlight(picture) {
    const ring = Object.assign(ns.element("div", "spotlight"), { hidden: true });
    picture.frame.append(ring);
    document.addEventListener("click", () => (ring.hidden = true));
    document.addEventListener("pointerover", ({ target }) => {
      const number = Number(target.closest?.("[data-branch]")?.dataset.branch);
      const mark = picture.drawn?.pies.find(({ pie }) => pie.id === number);
      ring.hidden = !mark;
      if (!mark) return;
      const { margin, x, y, width, pitch } = picture.view;
      Object.assign(ring.style, {
        left: `${margin.l + mark.x - x[0] * width}px`,
        top: `${margin.t + mark.y - y[0] * pitch}px`,
        width: `${2 * (mark.across + GAP)}px`,
        height: `${2 * (mark.down + GAP)}px`,
      });
    });
  }

  ns.spotlight = spotlight;
})((window.phylolayers ??= {}));
