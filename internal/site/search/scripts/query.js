// Reading a search from the page's address.

/**
 * @typedef {object} Query
 * @property {string} text The words.
 * @property {Object<string, string[]>} choices The values asked for, by each of choiceKeys.
 * @property {boolean} observedOnly Whether products with a stand-in date are left out.
 * @property {boolean} allVersions Whether earlier versions of products are found too.
 * @property {?Span} period Unix milliseconds. An open end is infinite.
 * @property {?Bounds} place Its west is from -180 up to 180, and its east not less.
 * @property {Object<string, Span>} ranges By those of measureKeys that are asked for.
 * @property {string} sort
 * @property {number} page
 * @property {Map<string, string>} faults What is wrong, by the key of the part of the address.
 */

const choiceKeys = ["body", "collection", "catalog", "mission", "instrument", "level"];
const measureKeys = ["resolution", "incidence", "emission", "phase"];
const addressKeys = [
  "q", ...choiceKeys, "observed", "earlier", "from", "to", "point", "box", ...measureKeys, "sort", "page",
];

/**
 * @param {URLSearchParams} address
 * @returns {Query}
 */
function readQuery(address) {
  const faults = new Map();
  const read = (key, parse) => {
    const text = address.get(key)?.trim();
    try {
      return text ? parse(text) : null;
    } catch (error) {
      faults.set(key, error.message);
      return null;
    }
  };
  const from = read("from", readTime);
  const to = read("to", readTime);
  if (from && to && from[0] > to[1]) faults.set("to", "The period ends before it starts.");
  const point = read("point", readPoint);
  const box = read("box", readBox);
  if (point && box) faults.set("box", "Give a point or a box, not both.");
  return {
    text: address.get("q")?.trim() ?? "",
    choices: Object.fromEntries(choiceKeys.map((key) => [key, address.getAll(key).filter(Boolean)])),
    observedOnly: address.get("observed") === "1",
    allVersions: address.get("earlier") === "1",
    period: from || to ? [from?.[0] ?? -Infinity, to?.[1] ?? Infinity] : null,
    place: point ?? box,
    ranges: Object.fromEntries(measureKeys.map((key) => [key, read(key, readRange)]).filter(([, range]) => range)),
    sort: read("sort", readSort) ?? "",
    page: read("page", readPage) ?? 1,
    faults,
  };
}

/**
 * @param {string} text
 * @returns {Span} The first and the last millisecond of the year, month, day or time that is named.
 */
function readTime(text) {
  const date = /(\d{4})(?:-(\d{3})|-(\d\d?)(?:-(\d\d?))?)?/.source;
  const clock = /(?:[T ](\d\d?)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?(?:Z| ?UTC|\+00:?00)?)?/.source;
  const fault = new Error(`“${text}” is not a date. Write it like 2006, 2006-11, 2006-11-08 or 2006-11-08 02:30.`);
  const [, year, dayOfYear, month, day, ...time] = text.match(new RegExp(`^${date}${clock}$`, "i")) ?? [];
  if (!year || (time[0] && !day && !dayOfYear)) throw fault;
  time[3] &&= time[3].padEnd(3, "0").slice(0, 3);
  const given = [year, dayOfYear ? "1" : month, dayOfYear ?? day, ...time].filter(Boolean).map(Number);
  const instant = ([y, m = 1, d = 1, ...rest]) => Date.UTC(y, m - 1, d, ...rest);
  const first = new Date(instant(given));
  const read = [first.getUTCFullYear(), first.getUTCMonth() + 1, first.getUTCDate(),
    first.getUTCHours(), first.getUTCMinutes(), first.getUTCSeconds(), first.getUTCMilliseconds()];
  const isOrdinal = (i) => dayOfYear && (i === 1 || i === 2);
  if (given.some((number, i) => number !== read[i] && !isOrdinal(i))) throw fault;
  return [first.getTime(), instant([...given.slice(0, -1), given.at(-1) + 1]) - 1];
}

/**
 * @param {string} text
 * @returns {number} NaN unless the text is a decimal number.
 */
function readNumber(text) {
  const plain = text.trim().replace("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/**
 * @param {string} text
 * @param {string} letters The positive and the negative direction.
 * @returns {number} Degrees, or NaN.
 */
function readAngle(text, letters) {
  const [, number, letter] = text.trim().toUpperCase().match(new RegExp(`^([^]*?)\\s*°?\\s*([${letters}]?)$`));
  return letter === letters[1] ? -readNumber(number) : readNumber(number);
}

/**
 * @param {string} text
 * @returns {number} Degrees east.
 */
function readLongitude(text) {
  const angle = readAngle(text, "EW");
  if (Math.abs(angle) <= 360) return angle;
  throw new Error(`“${text}” is not a longitude. Write it like 137.4, -42, 318 E or 42 W.`);
}

/**
 * @param {string} text
 * @returns {number} Degrees north.
 */
function readLatitude(text) {
  const angle = readAngle(text, "NS");
  if (Math.abs(angle) <= 90) return angle;
  throw new Error(`“${text}” is not a latitude. Write it like 18.4, -4.5 or 4.5 S, up to 90.`);
}

/**
 * @param {string} text
 * @returns {Bounds}
 */
function readPoint(text) {
  const parts = text.split(",");
  if (parts.length !== 2) throw new Error("A point is a longitude and a latitude, each with a decimal point.");
  const [x, y] = [wrapped(readLongitude(parts[0])), readLatitude(parts[1])];
  return [x, y, x, y];
}

/**
 * A pair of sides that is left out is the whole range, and a side that is left out equals its partner.
 * @param {string} text
 * @returns {Bounds}
 */
function readBox(text) {
  const sides = text.split(",").map((side) => side.trim());
  if (sides.length !== 4) throw new Error("A box is its west, south, east and north, each with a decimal point.");
  const pair = (a, b, whole, read) => (a || b ? [read(a || b), read(b || a)] : whole);
  const latitudes = pair(sides[1], sides[3], [-90, 90], readLatitude);
  let [west, east] = pair(sides[0], sides[2], [-180, 180], readLongitude);
  const countsWestward = /w$/i.test(sides[0]) && /w$/i.test(sides[2]);
  if (countsWestward && west > east) [west, east] = [east, west];
  const [south, north] = [Math.min(...latitudes), Math.max(...latitudes)];
  if (east - west >= 360) return [-180, south, 180, north];
  [west, east] = [wrapped(west), wrapped(east)];
  return [west, south, east < west ? shifted(east, 360) : east, north];
}

/**
 * @param {string} text
 * @returns {Span}
 */
function readRange(text) {
  const ends = text.split(",");
  const low = ends[0].trim() ? readNumber(ends[0]) : -Infinity;
  const high = ends[1]?.trim() ? readNumber(ends[1]) : Infinity;
  if (ends.length !== 2 || Number.isNaN(low) || Number.isNaN(high)) {
    throw new Error("Give the least and the greatest value as numbers, like 0.5 and 20. Either may be empty.");
  }
  if (low > high) throw new Error("The least value is above the greatest.");
  return [low, high];
}

/**
 * @param {string} text
 * @returns {string}
 */
function readSort(text) {
  if (Object.hasOwn(orders, text)) return text;
  throw new Error(`“${text}” is not an order. Choose one of ${Object.keys(orders).join(", ")}.`);
}

/**
 * @param {string} text
 * @returns {number}
 */
function readPage(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`“${text}” is not the number of a page.`);
}

/**
 * @param {URLSearchParams} address
 * @returns {string} The URL of the search page for it.
 */
function searchURL(address) {
  const text = address.toString().replaceAll("%2C", ",").replaceAll("%3A", ":");
  return new URL("search.html" + (text && "?" + text), siteFolder()).href;
}
