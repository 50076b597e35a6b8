// Drawing footprints and grids on an equirectangular map.

/**
 * @typedef {object} View What a map shows.
 * @property {number} lon The centre.
 * @property {number} lat
 * @property {number} scale Pixels a degree.
 * @property {number} width Pixels.
 * @property {number} height
 */

/**
 * @param {View} view
 * @param {number} lon
 * @param {number} lat
 * @returns {[number, number]}
 */
function toPixels(view, lon, lat) {
  return [view.width / 2 + (lon - view.lon) * view.scale, view.height / 2 - (lat - view.lat) * view.scale];
}

/**
 * @param {View} view
 * @param {number} x
 * @param {number} y
 * @returns {[number, number]} A longitude, which may be a turn out of range, and a latitude.
 */
function toDegrees(view, x, y) {
  const lat = view.lat - (y - view.height / 2) / view.scale;
  return [view.lon + (x - view.width / 2) / view.scale, Math.max(-90, Math.min(lat, 90))];
}

/**
 * @param {View} view
 * @returns {number[]} What is added to longitudes for each copy of the globe that is in view.
 */
function turnsInView(view) {
  const reach = 180 + view.width / 2 / view.scale;
  return [-360, 0, 360].filter((turn) => Math.abs(turn - view.lon) < reach);
}

/**
 * @param {View} view
 * @param {Bounds} bounds
 * @returns {boolean} Whether a footprint of that size would be too small to see, and is drawn as a dot.
 */
function isDot(view, [west, south, east, north]) {
  return Math.max(east - west, north - south) * view.scale < 5;
}

/**
 * @param {View} view
 * @param {Shape} shape
 * @param {number[]} [turns] The copies of it to draw.
 * @returns {SVGElement[]}
 */
function drawShape(view, shape, turns = turnsInView(view)) {
  const asDot = isDot(view, shapeBounds(shape));
  const traced = ["", "", ""];
  for (const turn of turns) {
    for (const [dimension, ...paths] of shape) {
      for (const path of paths) {
        const points = pointsOf(path).map(([lon, lat]) => toPixels(view, lon + turn, lat).map((x) => x.toFixed(1)));
        if (dimension === 0 || asDot) traced[0] += `M${points[0]}h0`;
        else traced[dimension] += `M${points.join("L")}${dimension === 2 ? "Z" : ""}`;
      }
    }
  }
  const names = ["spot", "track", "patch"];
  return traced.flatMap((d, dimension) => (d ? draw("path", { class: names[dimension], d }) : []));
}

/**
 * @param {View} view
 * @param {Bounds} place
 * @returns {SVGElement} The outline of a box, or a cross at a point.
 */
function drawPlace(view, [west, south, east, north]) {
  const outlines = [-720, -360, 0, 360].map((turn) => {
    const [left, top] = toPixels(view, west + turn, north);
    const [right, bottom] = toPixels(view, east + turn, south);
    if (west === east && south === north) return `M${left - 9},${top}h18M${left},${top - 9}v18`;
    return `M${left},${top}H${right}V${bottom}H${left}Z`;
  });
  return draw("path", { d: outlines.join(""), fill: "none" });
}

/**
 * @param {View} view
 * @returns {SVGElement[]} Meridians and parallels, with their labels.
 */
function drawGrid(view) {
  const steps = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60];
  const step = steps.find((each) => each * view.scale >= 54) ?? 90;
  const multiples = (low, high) => {
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  };
  const [west, north] = toDegrees(view, 0, 0);
  const [east, south] = toDegrees(view, view.width, view.height);
  const [top, bottom] = [north, south].map((lat) => toPixels(view, 0, lat)[1]);
  const labels = [];
  let lines = "";
  for (const lon of multiples(west, east)) {
    const [x] = toPixels(view, lon, 0);
    lines += `M${x},${top}V${bottom}`;
    const fits = x > 24 && x < view.width - 24;
    if (fits) labels.push(draw("text", { x, y: view.height - 5, "text-anchor": "middle" }, longitudeText(lon, 3)));
  }
  for (const lat of multiples(south, north)) {
    const [, y] = toPixels(view, 0, lat);
    lines += `M0,${y}H${view.width}`;
    if (y > 10 && y < view.height - 20) labels.push(draw("text", { x: 5, y: y + 4 }, latitudeText(lat, 3)));
  }
  return [draw("path", { class: "lines", d: lines }), ...labels];
}

/**
 * @param {{cell: number, rows: string[]}} coverage As coverage.go writes it.
 * @returns {SVGElement[]} Its cells, in degrees from the north-western corner of the map.
 */
function drawCoverage({ cell, rows }) {
  const traced = new Map();
  rows.forEach((row, y) => {
    for (const { 0: run, 1: shade, index: x } of row.matchAll(/([1-9])\1*/g)) {
      const width = run.length * cell;
      traced.set(shade, (traced.get(shade) ?? "") + `M${x * cell},${y * cell}h${width}v${cell}h${-width}z`);
    }
  });
  return [...traced].map(([shade, d]) => draw("path", { class: "covered", d, "fill-opacity": 0.1 * shade }));
}
