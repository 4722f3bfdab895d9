// Small pieces of HTML and SVG. Text only ever goes into them as text.
(function (ns) {
  "use strict";

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  function svg(tag, attributes) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  }

  function placeBeside(box, frame, { clientX, clientY }) {
    const room = frame.getBoundingClientRect();
    const place = (at, size, most) => Math.max(at + 14 + size > most ? at - 14 - size : at + 14, 4);
    box.style.left = "0";
    box.style.top = `${place(clientY - room.top, box.offsetHeight, room.height)}px`;
    box.style.left = `${place(clientX - room.left, box.offsetWidth, room.width)}px`;
  }

  // A press and release in one place. Plotly covers the page in a drag, so the window hears the release.
  function onTap(target, tapped) {
    target.addEventListener("pointerdown", (down) => {
      const onUp = (up) => {
        if (!down.button && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) <= 4)
          tapped(down);
      };
      window.addEventListener("pointerup", onUp, { once: true });
    });
  }

  Object.assign(ns, { element, svg, placeBeside, onTap });
})((window.phylolayers ??= {}));
