// How each kind of scene takes its room and zooms: rows of trees, a chain, a grid, a plot and tracks.
(function (ns) {
  "use strict";

  const MOST_PITCH = 46; // pixels for a row, before any zoom
  const GRID_PITCH = 28;
  const HANDLES = 34; // pixels above a chain

  const rows = {
    // Half a name's height above the first row and below the last.
    whole(scene, height) {
      const half = Math.max(scene.rows * (1 + ns.NAME_SIZE / height), height / MOST_PITCH) / 2;
      return [(scene.rows - 1) / 2 - half, (scene.rows - 1) / 2 + half];
    },
    // Changes the margins. What it returns is the view's `grid`.
    fit: () => null,
    leastWidth: () => 0.002,
    // The axes that a zoom along one of them changes.
    zooms: (axis) => [axis],
    // The zoom is kept between scenes that give the same.
    space: () => "rows",
    // Fills the canvas behind the plot.
    paint: null,
  };
  const filled = { ...rows, whole: (scene) => [-0.5, scene.rows - 0.5] };

  const KINDS = {
    gaps: {
      ...rows,
      fit: (scene, margin) => void (margin.t = HANDLES),
      paint: (...parts) => ns.paintChain(...parts),
    },
    grid: {
      ...filled,
      // A small grid keeps its titles close, and its cells in shape.
      fit(scene, margin, width, height) {
        const grid = ns.fitGrid(scene, width - margin.l - margin.r, height);
        const pitch = Math.max(GRID_PITCH, scene.opensCells ? 0.8 * grid.cell : 0);
        [margin.t, margin.r] = [grid.head, margin.r + grid.spare];
        margin.b = Math.max(margin.b, height - grid.head - pitch * scene.rows);
        return grid;
      },
      space: () => "grid",
    },
    upright: {
      ...filled,
      fit: (...sizes) => void ns.fitPlot(...sizes),
      zooms: (axis) => (axis === "y" ? ["x", "y"] : ["x"]),
      space: () => "plot",
    },
    tracks: {
      ...filled,
      fit: (scene, margin, width, height) => void Object.assign(margin, ns.tracksMargins(scene, margin, height)),
      leastWidth: (scene) => ns.leastZoom(scene),
      zooms: () => ["x"],
      paint: (...parts) => ns.paintTracks(...parts),
      space: (scene) => String(scene.tracks.span),
    },
  };

  // Clears the canvas, and returns its pen in the frame's pixels.
  ns.penOf = (canvas) => {
    const ratio = Math.ceil(window.devicePixelRatio);
    const { clientWidth, clientHeight } = canvas.parentNode;
    Object.assign(canvas, { width: clientWidth * ratio, height: clientHeight * ratio });
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    return pen;
  };
  ns.kindOfScene = (scene) => KINDS[Object.keys(KINDS).find((part) => scene[part])] ?? rows;
})((window.phylolayers ??= {}));
