// Footprints and regions. Edges are straight in degrees, as in GeoJSON and in the server's search.

/**
 * @typedef {[number, number]} Span The least and the greatest value, both included.
 * @typedef {[number, number, number, number]} Bounds West, south, east and north.
 * @typedef {Array<[number, ...number[][]]>} Shape Parts, as outline in shape.go writes them.
 */

/**
 * Adds whole turns, so that 350.1 becomes exactly -9.9.
 * @param {number} longitude
 * @param {number} turn
 * @returns {number}
 */
function shifted(longitude, turn) {
  return Math.round((longitude + turn) * 1e11) / 1e11;
}

/**
 * @param {number} longitude
 * @returns {number} The same meridian, from -180 up to 180.
 */
function wrapped(longitude) {
  return shifted(longitude, -360 * Math.floor((longitude + 180) / 360));
}

/**
 * @param {Bounds} place Its east is not less than its west, and may be above 180.
 * @returns {Bounds[]} The place as boxes between -180 and 180 degrees.
 */
function regionsOf([west, south, east, north]) {
  if (south === 90 || north === -90) return [[-180, south, 180, north]]; // a pole has every longitude
  return [360, 0, -360]
    .map((turn) => [Math.max(shifted(west, turn), -180), south, Math.min(shifted(east, turn), 180), north])
    .filter((box) => box[0] <= box[2]);
}

/**
 * @param {Bounds} a
 * @param {Bounds} b
 * @returns {boolean}
 */
function boundsMeet(a, b) {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/**
 * @param {Shape} shape
 * @param {Bounds} region It may be a line or a point.
 * @returns {boolean} Whether they have any point in common.
 */
function shapeTouches(shape, region) {
  return shape.some(([dimension, ...paths]) => {
    const [x, y] = paths[0];
    if (dimension === 0) return boundsMeet(Math.abs(y) === 90 ? [-180, y, 180, y] : [x, y, x, y], region);
    if (paths.some((path) => someEdge(path, dimension === 2, (...edge) => edgeTouches(edge, region)))) return true;
    if (dimension === 1) return false;
    // No edge touches the region, so it is all inside or all outside.
    const [outer, ...holes] = paths.map((ring) => ringContains(ring, region[0], region[1]));
    return outer && !holes.includes(true);
  });
}

/**
 * @param {number[]} path
 * @param {boolean} isRing
 * @param {(ax: number, ay: number, bx: number, by: number) => *} test
 * @returns {boolean}
 */
function someEdge(path, isRing, test) {
  for (let from = 0; from < path.length; from += 2) {
    const to = isRing ? (from + 2) % path.length : Math.min(from + 2, path.length - 2);
    if (test(path[from], path[from + 1], path[to], path[to + 1])) return true;
  }
  return false;
}

/**
 * @param {number[]} edge
 * @param {Bounds} region
 * @returns {boolean}
 */
function edgeTouches([ax, ay, bx, by], region) {
  if (!boundsMeet([Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by)], region)) return false;
  // The edge misses only if the whole region is on one side of its line.
  const [west, south, east, north] = region;
  const side = (x, y) => (bx - ax) * (y - ay) - (by - ay) * (x - ax);
  const sides = [side(west, south), side(east, north), side(west, north), side(east, south)];
  return Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
}

/**
 * @param {number[]} ring
 * @param {number} x
 * @param {number} y
 * @returns {boolean} Whether a point that is not on the ring lies within it.
 */
function ringContains(ring, x, y) {
  let isInside = false;
  someEdge(ring, true, (ax, ay, bx, by) => {
    const isLeft = (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0;
    if ((ay > y) !== (by > y) && isLeft === (by > ay)) isInside = !isInside;
  });
  return isInside;
}

/**
 * @param {Bounds[]} boxes
 * @returns {Bounds}
 */
function boundsAround(boxes) {
  return boxes.reduce((a, b) =>
    [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])]);
}

/**
 * @param {Shape} shape
 * @returns {Bounds} Its east is above 180 if the shape was cut at that meridian.
 */
function shapeBounds(shape) {
  const boxes = shape.map(([, path]) => boundsAround(pointsOf(path).map(([x, y]) => [x, y, x, y])));
  const turn = ([west, south, east, north]) => [shifted(west, 360), south, shifted(east, 360), north];
  const plain = boundsAround(boxes);
  const turned = boundsAround(boxes.map((box) => (box[0] + box[2] < 0 ? turn(box) : box)));
  return turned[2] - turned[0] < plain[2] - plain[0] - 1e-9 ? turned : plain;
}

/**
 * @param {number[]} path
 * @returns {number[][]}
 */
function pointsOf(path) {
  return Array.from({ length: path.length / 2 }, (_, i) => [path[2 * i], path[2 * i + 1]]);
}
