// The key below a picture.
(function (ns) {
  "use strict";

  const MOST_CELL_KEYS = 12;

  function linesOf(scene, inPage) {
    if (!inPage) return scene.legend;
    // The roots' handles name the trees.
    const lines = scene.legend.slice(1);
    // So many names would take the picture's room, and a block lists them on hover.
    const cells = lines.findIndex((line) => line.length > MOST_CELL_KEYS && line[0].role === "cell");
    if (cells >= 0) lines[cells] = [{ text: "point at a block for their names.", sign: [], role: "cell" }];
    return lines;
  }

  ns.keyEntries = (picture) => {
    const { scene } = picture;
    const lines = linesOf(scene, picture.hooks.gutter);
    const titles = new Set(lines.map((line) => line[0]).filter((key) => key && !key.sign.length && !key.role));
    return lines.flat().flatMap((key, index) => {
      const sign = key.sign.length ? [ns.legendSign(key.sign, scene.weight)] : [];
      const entry = ns.element("span", "picture-key", ...sign, key.text);
      if (key.role) entry.classList.add(key.role);
      if (key.role === "tree") {
        entry.addEventListener("pointerenter", () => picture.emphasise(scene.trees[index].number));
        entry.addEventListener("pointerleave", () => picture.emphasise(null));
        entry.addEventListener("click", () => picture.hold(scene.trees[index].number));
        entry.title = "Point to bring this tree forward, click to hold it";
      }
      return titles.has(key) && index ? [ns.element("span", "picture-break"), entry] : entry;
    });
  };
})((window.phylolayers ??= {}));
