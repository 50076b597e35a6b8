// Saying how a search was read: one chip for each of its parts, which a click removes.

/** @type {Object<string, [string, string]>} The name and the unit of each of measureKeys. */
const measureNames = {
  resolution: ["Resolution", " m"],
  incidence: ["Incidence", "°"],
  emission: ["Emission", "°"],
  phase: ["Phase", "°"],
};

/**
 * @param {Span} span
 * @param {(end: number) => string} text
 * @returns {string}
 */
function spanText([low, high], text) {
  if (low === -Infinity) return high === Infinity ? "any" : `up to ${text(high)}`;
  if (high === Infinity) return `from ${text(low)}`;
  return text(low) === text(high) ? text(low) : `${text(low)} to ${text(high)}`;
}

/**
 * @param {string} level
 * @returns {string} A processing level, which is said to be one if it is only a code.
 */
function levelText(level) {
  return /\d/.test(level) && !/level/i.test(level) ? `Level ${level}` : level;
}

/**
 * @param {Bounds} place
 * @returns {string}
 */
function placeText([west, south, east, north]) {
  const latitudes = spanText([south, north], (angle) => latitudeText(angle, 6));
  if (east - west >= 360) return `${latitudes}, all longitudes`;
  const from = longitudeText(west, 6);
  return `${latitudes}, ${west === east ? from : `${from} eastward to ${longitudeText(east, 6)}`}`;
}

/**
 * @param {Index} index
 * @param {Query} query
 * @param {URLSearchParams} address
 * @returns {HTMLElement[]}
 */
function summaryChips(index, query, address) {
  const chips = [];
  const add = (text, ...keys) => {
    const without = new URLSearchParams([...address].filter(([key]) => key !== "page" && !keys.includes(key)));
    const link = make("a", { href: searchURL(without), "data-search": "", "aria-label": `Remove: ${text}` }, text);
    chips.push(make("li", {}, link));
  };
  const titleOf = (key, value) => {
    if (key === "catalog") return Object.hasOwn(index.catalogs, value) ? index.catalogs[value] : value;
    return (key === "collection" && index.collections.find((each) => each.ids[0] === value)?.title) || value;
  };
  if (query.text) add(`“${query.text}”`, "q");
  for (const [key, values] of Object.entries(query.choices)) {
    const text = values.map((value) => titleOf(key, value)).join(" or ");
    if (text) add(key === "level" ? levelText(text) : text, key);
  }
  if (query.place) add(placeText(query.place) + (query.choices.body.length > 0 ? "" : ", on any body"), "point", "box");
  if (query.period) add(spanText(query.period, timeText) + " UTC", "from", "to");
  if (query.observedOnly) add("No stand-in dates", "observed");
  if (query.allVersions) add("With earlier versions", "earlier");
  for (const [key, range] of Object.entries(query.ranges)) {
    const [name, unit] = measureNames[key];
    add(`${name} ${spanText(range, (end) => end + unit)}`, key);
  }
  if (chips.length > 1) {
    const href = searchURL(new URLSearchParams());
    chips.push(make("li", { class: "clear" }, make("a", { href, "data-search": "" }, "Clear all")));
  }
  const unknown = [...address.keys()].filter((key) => !addressKeys.includes(key));
  if (unknown.length > 0) add(`Not understood, and ignored: ${unknown.join(", ")}`, ...unknown);
  return chips;
}
