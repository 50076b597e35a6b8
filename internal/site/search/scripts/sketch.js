// The small drawing of a footprint beside its postcard.

/** A footprint beyond this latitude is drawn as seen from above the pole. */
const polarLatitude = 60;

/**
 * @param {Shape} shape
 * @returns {SVGElement} A footprint on its own, filling a small square.
 */
function drawSketch(shape) {
  const side = 64;
  const [west, south, east, north] = shapeBounds(shape);
  const pole = (south >= polarLatitude) - (north <= -polarLatitude);
  const drawn = pole === 0 ? shape : fromAbove(shape, pole, (west + east) / 2);
  const [left, bottom, right, top] = shapeBounds(drawn);
  const scale = 0.75 * side / Math.max(right - left, top - bottom, 1e-4);
  const view = { lon: wrapped((left + right) / 2), lat: (bottom + top) / 2, scale, width: side, height: side };
  const turns = right > 180 ? turnsInView(view) : [0];
  return draw("svg", { viewBox: `0 0 ${side} ${side}`, "aria-hidden": "true" }, ...drawShape(view, drawn, turns));
}

/**
 * @param {Shape} shape
 * @param {number} pole 1 for the north, and -1 for the south.
 * @param {number} upright The meridian along which north is up.
 * @returns {Shape} The shape in degrees from the pole.
 */
function fromAbove(shape, pole, upright) {
  const project = (lon, lat) => {
    const [distance, angle] = [90 - pole * lat, (lon - upright) * Math.PI / 180];
    return [distance * Math.sin(angle), -pole * distance * Math.cos(angle)];
  };
  const bend = (path, isRing) => {
    const bent = [];
    someEdge(path, isRing, (ax, ay, bx, by) => {
      const steps = Math.max(1, Math.ceil(Math.abs(bx - ax) / 3));
      for (let i = 0; i < steps; i++) bent.push(...project(ax + (bx - ax) * i / steps, ay + (by - ay) * i / steps));
    });
    return bent;
  };
  return shape.map(([dimension, ...paths]) => [dimension, ...paths.map((path) => bend(path, dimension === 2))]);
}
