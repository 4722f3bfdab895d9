// Small pieces of HTML and SVG. Text only ever goes into them as text.
(function (ns) {
  "use strict";

  function element(tag, className, ...children) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  }

  const SIGNS = {
    tree: ["M1,7H21", 3],
    line: ["M1,7H21", 1.5],
    ring: ["M11,2.5a4.5,4.5 0 1 0 .01,0", 1.6],
    tie: ["M8,1.5a7,5.5 0 0 1 0,11", 1.3],
    dot: ["M11,4a3,3 0 1 0 .01,0", 0],
    triangle: ["M3,7L19,2V12Z", 0],
    move: ["M2,7H20", 2],
    cut: ["M11,2l5,5l-5,5l-5,-5Z", 0],
    number: ["M11,0a7,7 0 1 0 .01,0", 0],
    frame: ["M3,3h17v8h-17Z", 1.6],
    slice: ["M8,12.5V1.5a11,11 0 0 1 11,11Z", 0],
    swatch: ["M8,1.5h11v11h-11Z", 0],
  };

  function svg(tag, attributes) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  }

  function sign({ sign: kind, colour, dash = [], edge }) {
    const [d, width] = SIGNS[kind];
    const look = width
      ? { fill: "none", stroke: colour, "stroke-width": width }
      : { fill: colour, stroke: edge ?? "none" };
    const made = svg("svg", { width: 22, height: 14, "aria-hidden": true });
    if (kind === "move") made.append(svg("path", { d: "M0,1h22v12h-22Z", fill: edge }));
    made.append(svg("path", { d, ...look, "stroke-dasharray": dash.map((length) => length * 1.5).join() }));
    if (kind === "number") {
      made.append(svg("text", { x: 11, y: 10.5, fill: "#fff", "font-size": 10, "text-anchor": "middle" }));
      made.lastChild.textContent = "1";
    }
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

  Object.assign(ns, { element, svg, sign, placeBeside, onTap });
})((window.phylolayers ??= {}));
