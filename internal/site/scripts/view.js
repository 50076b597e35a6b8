// What a map shows. This mirrors the drawing in package chart.

/**
 * @typedef {object} View
 * @property {number} west in degrees, as are the next three; the view may reach past 180°
 * @property {number} south
 * @property {number} east
 * @property {number} north
 * @property {number} pole 1 or -1 for a view from above that pole, else 0
 */

/** The radius of a polar view, as a share of its figure's width. */
const polarRim = 158 / 360;

/**
 * @param {HTMLElement} figure
 * @returns {View}
 */
function viewOf(figure) {
  const [west, south, east, north] = figure.dataset.window.split(" ").map(Number);
  const pole = north === 90 ? 1 : -1;
  return { west, south, east, north, pole: figure.matches(".polar") ? pole : 0 };
}

/**
 * Returns the west, south, east and north of what lies near a point of a map.
 * @param {View} view
 * @param {number} x as a share of the figure's width
 * @param {number} y as a share of its height, from the top
 * @param {number} near as a share of its width
 * @returns {number[]}
 */
function boxAround(view, x, y, near) {
  const height = view.north - view.south;
  const box = (lon, lat, wide, tall) => {
    const [west, east] = wide < 180 ? [lon - wide, lon + wide].map(wrapLongitude) : [-180, 180];
    return [west, Math.max(-90, lat - tall), east, Math.min(90, lat + tall)];
  };
  if (!view.pole) {
    const width = view.east - view.west;
    return box(view.west + x * width, view.north - y * height, near * width, 2 * near * height);
  }
  const degrees = 180 / Math.PI;
  const radius = Math.hypot(x - 0.5, y - 0.5);
  const lon = Math.atan2(x - 0.5, view.pole * (y - 0.5)) * degrees;
  const lat = view.pole * (90 - Math.min(1, radius / polarRim) * height);
  const wide = radius > near ? Math.asin(near / radius) * degrees : 180;
  return box(lon, lat, wide, near / polarRim * height);
}

/**
 * @param {number} lon
 * @returns {number} from -180 to 180
 */
function wrapLongitude(lon) {
  return Math.abs(lon) <= 180 ? lon : lon - 360 * Math.round(lon / 360);
}
