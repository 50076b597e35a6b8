// What a query asks of a kind, of a shard and of a row.

/** @type {Object<string, (kind: Kind) => string[]>} The values by which each of choiceKeys finds a kind. */
const choiceValues = {
  body: (kind) => kind.targets,
  collection: (kind) => kind.collection.ids,
  catalog: (kind) => kind.collection.catalogs,
  mission: (kind) => [...kind.missions, ...kind.spellings],
  instrument: (kind) => [...kind.instruments, ...kind.spellings],
  level: (kind) => [kind.level],
};

/**
 * @param {string} a
 * @param {string} b
 * @returns {boolean}
 */
function sameName(a, b) {
  return a.toLowerCase() === b.toLowerCase();
}

/**
 * @param {Query} query
 * @param {Kind} kind
 * @param {string} [ignored] A choice that does not count.
 * @returns {boolean}
 */
function allowsKind(query, kind, ignored) {
  if ((query.observedOnly && kind.standIn) || (query.place && kind.body === null)) return false;
  if (kind.earlier && !query.allVersions && !query.text) return false; // The words may be its id.
  return choiceKeys.every((key) => {
    const wanted = query.choices[key];
    // A footprint lies on one body, whatever else is in the picture.
    const values = key === "body" && query.place ? [kind.body] : choiceValues[key](kind);
    return key === ignored || wanted.length === 0 || wanted.some((a) => values.some((b) => sameName(a, b)));
  });
}

/** A query, made ready to be asked many times. */
class Criteria {
  /**
   * @param {Index} index
   * @param {Query} query
   */
  constructor(index, query) {
    this.query = query;
    this.kinds = new Set(index.kinds.filter((kind) => allowsKind(query, kind)));
    this.words = new Words(index, query.text);
    this.ranges = Object.entries(query.ranges);
    this.regions = query.place && regionsOf(query.place);
  }

  /**
   * @param {Row} row
   * @returns {boolean}
   */
  holdFor(row) {
    const { period, allVersions } = this.query;
    return this.kinds.has(row.kind) && (!row.kind.earlier || allVersions || this.words.areIdOf(row)) &&
      (!period || (row.start !== null && row.stop >= period[0] && row.start <= period[1])) &&
      this.ranges.every(([key, [low, high]]) => row[key][0] <= high && row[key].at(-1) >= low) &&
      (!this.regions || this.regions.some((region) => shapeTouches(row.shape, region))) &&
      this.words.match(row);
  }

  /**
   * @param {Shard} shard
   * @returns {boolean} Whether any of its rows could be of the right time and place.
   */
  reach({ times, box }) {
    const { period } = this.query;
    if (period && (!times || times.stops[1] < period[0] || times.starts[0] > period[1])) return false;
    return !this.regions || this.regions.some(([west, south, east, north]) =>
      boundsMeet(box, [west, south, east, north]) || boundsMeet(box, [west + 360, south, east + 360, north]));
  }

  /**
   * @param {Shard} shard One that the criteria reach.
   * @returns {boolean} Whether all of its rows are found, if they are of the right kinds and in the right place.
   */
  coverButForPlace({ times }) {
    const { period, text } = this.query;
    if (text || this.ranges.length > 0) return false;
    return !period || (times.undated === 0 && times.stops[0] >= period[0] && times.starts[1] <= period[1]);
  }

  /**
   * @param {Shard} shard
   * @returns {boolean} Whether all of its rows are in the right place.
   */
  surround({ box }) {
    if (!this.query.place) return true;
    const [west, south, east, north] = this.query.place;
    const spansBox = (turn) => west <= box[0] + turn && box[2] + turn <= east;
    return south <= Math.max(box[1], -90) && Math.min(box[3], 90) <= north &&
      (east - west >= 360 || [0, 360, -360].some(spansBox));
  }

  /**
   * A part is all of one piece. So if its bounds meet a region and lie within two opposite sides, it touches it.
   * @param {number[]} parts The bounds of a footprint's parts, one after the other.
   * @returns {number} 1 if the footprint is in the right place, 0 if it is not, and NaN if only its shape can tell.
   */
  countByBounds(parts) {
    let count = 0;
    for (let i = 0; i < parts.length; i += 4) {
      const box = parts.slice(i, i + 4);
      for (const region of this.regions.filter((each) => boundsMeet(box, each))) {
        if ([0, 1].some((axis) => region[axis] <= box[axis] && box[axis + 2] <= region[axis + 2])) return 1;
        count = NaN;
      }
    }
    return count;
  }
}
