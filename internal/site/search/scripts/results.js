// Showing products, collections and pages.

/**
 * @param {Product} product
 * @param {SearchMap} map
 * @param {(product: Product) => void} locate Shows the product on the map.
 * @returns {HTMLElement}
 */
function productItem(product, map, locate) {
  const mark = (marked) => () => {
    map.marked = marked;
    map.redraw();
  };
  const { kind } = product;
  const postcard = product.postcard
    ? image(product.postcard, `Browse image (${product.title})`)
    : make("span", { class: "blank" }, product.closed ? "Image withheld" : "No browse image");
  const sketch = product.shape && make("button", {
    type: "button", class: "sketch", title: "Show on the map", "aria-label": `Show ${product.title} on the map`,
    click: () => locate(product),
  }, drawSketch(product.shape));
  const measures = measureKeys.filter((key) => product[key].length > 0).map((key) => {
    const [name, unit] = measureNames[key];
    return `${name} ${product[key].map((value) => Number(value.toPrecision(4))).join(" to ")}${unit}`;
  });
  const line = (...parts) => make("p", { class: "line" }, ...parts.filter(Boolean).map((p) => make("span", {}, p)));
  const [on, off] = [mark(product), mark(null)];
  return make("li", { pointerenter: on, pointerleave: off, focusin: on, focusout: off },
    make("div", { class: "views" },
      make("a", { class: "frame", href: product.page, tabindex: -1, "aria-hidden": "true" }, postcard), sketch),
    make("div", { class: "about" },
      make("h3", {}, make("a", { href: product.page }, ...breakable(product.title))),
      product.title !== product.id && make("p", { class: "id" }, product.id),
      product.closed && make("p", { class: "flag" }, product.closed),
      kind.earlier && make("p", { class: "flag" }, "Earlier version"),
      make("p", { class: "line source" }, kind.collection.title),
      line(whenOf(product), whereOf(product)),
      line(kind.instruments.join(", "), levelText(kind.level), ...measures),
      line(fileLink("Data", product.data, product), fileLink("Label", product.labels.slice(0, 1), product))));
}

/**
 * @param {string} title
 * @returns {Array<Node|string>} The title, which may wrap after each underscore.
 */
function breakable(title) {
  return title.match(/[^_]*_*/g).flatMap((part) => [part, make("wbr", {})]);
}

/**
 * @param {Product} product
 * @returns {HTMLElement|string}
 */
function whenOf({ start, kind }) {
  if (start === null) return "No date";
  if (!kind.standIn) return timeText(start);
  const title = "The archive gives no time of observation, and another date stands in.";
  return make("span", { class: "stand-in", title }, `${timeText(start).slice(0, 10)} (stand-in)`);
}

/**
 * @param {Product} product
 * @returns {string}
 */
function whereOf({ shape, kind }) {
  if (!shape) return kind.targets.join(", ");
  const [west, south, east, north] = shapeBounds(shape);
  if (east - west >= 360) return `${kind.body} ${spanText([south, north], (angle) => latitudeText(angle, 1))}`;
  return `${kind.body} ${latitudeText((south + north) / 2, 1)}, ${longitudeText((west + east) / 2, 1)}`;
}

/**
 * @param {string} text
 * @param {string[]} files
 * @param {Product} product
 * @returns {HTMLElement|false} A link to the only file, or to the page that lists several.
 */
function fileLink(text, files, product) {
  if (files.length > 1) return make("a", { href: product.page }, counted(files.length, `${text.toLowerCase()} file`));
  if (files.length === 0 || !isLinkable(files[0])) return false;
  return make("a", { href: files[0], "aria-label": `${text} of ${product.title}` }, text);
}

/**
 * @param {Collection[]} collections
 * @returns {HTMLElement[]} A list of them, in which all but the first few are folded away.
 */
function collectionList(collections) {
  if (collections.length === 0) return [];
  const shown = 3;
  const list = (some) => make("ul", {}, ...some.map((collection) =>
    make("li", {}, make("a", { href: fileURL(collection.page) }, collection.title))));
  const rest = collections.slice(shown);
  return [
    make("h2", {}, counted(collections.length, "collection")),
    list(collections.slice(0, shown)),
    ...(rest.length > 0 ? [make("details", {}, make("summary", {}, `${rest.length} more`), list(rest))] : []),
  ];
}

/**
 * @param {URLSearchParams} address
 * @param {number} page
 * @param {number} pages
 * @returns {HTMLElement[]} Links to the first, the last and the nearest pages.
 */
function pageLinks(address, page, pages) {
  if (pages < 2) return [];
  const link = (number, text, attributes) => {
    const there = new URLSearchParams(address);
    there.set("page", number);
    return make("a", { href: searchURL(there), "data-search": "", ...attributes }, text);
  };
  const numbers = [...new Set([1, page - 1, page, page + 1, pages])].filter((n) => n >= 1 && n <= pages);
  const steps = numbers.flatMap((number, i) => [
    i > 0 && number > numbers[i - 1] + 1 && make("span", {}, "…"),
    number === page
      ? make("b", { "aria-current": "page" }, number.toLocaleString("en"))
      : link(number, number.toLocaleString("en"), { "aria-label": `Page ${number}` }),
  ]);
  return [
    page > 1 && link(page - 1, "Previous", { rel: "prev" }),
    ...steps,
    page < pages && link(page + 1, "Next", { rel: "next" }),
  ].filter(Boolean);
}
