// The texts of a grid: its titles, flat or turned, and the values in its cells. All is in pixels.
(function (ns) {
  "use strict";

  const TITLE = 11; // the size of the titles' text, unless they would leave the rows too little room
  const LEAST_TITLE = 9;
  const VALUES = [11, 10, 9];
  const USUAL_CELL = 44;
  const WIDEST_CELL = 130; // only to let a title lie flat
  const MOST_HEAD = 0.45; // of the frame's height
  const SMALLER_NAMES = 0.86; // in a grid of many rows, which leave them little height
  const SLANTS = [35, 45, 60]; // degrees

  // Returns the width of a cell, the titles' size and turn, and the room that they take above and at the right.
  function fitGrid({ grid, rows, columns }, width, height) {
    const count = grid.titles.length;
    const names = Math.min(columns[0].names * (rows > 20 ? SMALLER_NAMES : 1), 0.4 * width) + 6;
    const room = width - names;
    const fits = [TITLE, 10, LEAST_TITLE].map((size) => {
      const lengths = grid.titles.map((title) => ns.textWidth(title, size));
      const longest = Math.max(...lengths);
      if (longest + 10 <= Math.min(room / count, WIDEST_CELL))
        return { size, turn: 0, head: 22, cell: Math.min(Math.max(longest + 10, USUAL_CELL), room / count) };
      for (const turn of SLANTS) {
        const [cos, sin] = [Math.cos, Math.sin].map((part) => part((turn * Math.PI) / 180));
        // A slanted title reaches over the columns after its own, and the last ones past the grid.
        const most = lengths.map((length, at) => (room - length * cos - size) / (at + 0.5));
        const cell = Math.min(USUAL_CELL, room / count, ...most);
        if (cell * sin >= size) return { size, turn, head: longest * sin + size + 6, cell };
      }
      return { size, turn: 90, head: longest + 10, cell: Math.min(USUAL_CELL, room / count) };
    });
    const fit = fits.find(({ head }) => (height - head - 16) / rows >= ns.LEAST_ROW) ?? fits[1];
    return { ...fit, names, head: Math.min(fit.head, MOST_HEAD * height), spare: room - fit.cell * count };
  }

  const middle = (grid, at, view) => view.toX(grid.column + (at + 0.5) / grid.titles.length);
  const cellWidth = (grid, view) => (middle(grid, 1, view) - middle(grid, 0, view)) * view.width;

  // Where columns are too narrow for every title, some wait for a closer zoom.
  function gridTitles({ grid, ink }, view) {
    if (!grid) return [];
    const { size, turn, head } = view.grid;
    const [cos, sin] = [Math.cos, Math.sin].map((part) => part((turn * Math.PI) / 180));
    const stride = turn ? Math.ceil((0.95 * size) / (cellWidth(grid, view) * sin)) : 1;
    // Plotly anchors the box around a turned text, whose start lies half a line inside that.
    const place = turn ? { xanchor: "left", xshift: -0.6 * size * sin, yshift: 2 - 0.3 * size * cos } : { yshift: 2 };
    return grid.titles
      .map((title, at) => ({
        x: middle(grid, at, view),
        y: 1,
        yref: "paper",
        yanchor: "bottom",
        text: ns.escaped(turn ? ns.shortened(title, size, (head - 4) / sin) : title),
        textangle: -turn,
        showarrow: false,
        borderpad: 0,
        font: { color: ink, size },
        ...place,
      }))
      .filter(({ x }, at) => at % stride === 0 && x >= view.x[0] && x <= view.x[1]);
  }

  function gridValues({ grid }, view) {
    const inReach = (grid?.values ?? []).flatMap((row, y) =>
      (ns.inReach(y, view) ? row : []).map(([text, colour, rank], at) => {
        return { x: middle(grid, at, view) * view.width, y: y * view.pitch, text, colour, rank };
      }),
    );
    for (const last of grid ? [1, 0] : []) {
      const labels = inReach.filter(({ text, rank }) => text && rank <= last);
      const texts = [...new Set(labels.map(({ text }) => text))];
      const fits = (size) => texts.every((text) => ns.textWidth(text, size) + 2 <= cellWidth(grid, view));
      const size = VALUES.find((own) => own <= view.pitch - 1 && fits(own));
      if (size) return ns.textTrace("values", labels, view, { size });
    }
    return ns.textTrace("values", [], view);
  }

  Object.assign(ns, { fitGrid, gridTitles, gridValues });
})((window.phylolayers ??= {}));
