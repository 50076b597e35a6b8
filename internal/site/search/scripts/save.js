// Saving results as files.

/**
 * @type {Object<string, {name: string, type: string, write: (products: Product[]) => string[]}>}
 * Each writer returns the file in pieces, since a browser limits the length of one string.
 */
const savedFormats = {
  csv: { name: "products.csv", type: "text/csv", write: asCSV },
  geojson: { name: "products.geojson", type: "application/geo+json", write: asGeoJSON },
  urls: { name: "urls.txt", type: "text/plain", write: asURLs },
};

/**
 * @param {Product} product
 * @returns {Object<string, string|number|boolean|null>} The columns of the CSV, and the properties in GeoJSON.
 */
function savedFields(product) {
  const { kind } = product;
  const time = (value) => (value === null ? null : new Date(value).toISOString());
  const [west, south, east, north] = product.shape ? shapeBounds(product.shape) : [null, null, null, null];
  const measures = measureKeys.flatMap((key) => [
    [`${key}_min`, product[key][0] ?? null],
    [`${key}_max`, product[key].at(-1) ?? null],
  ]);
  return {
    id: product.id, title: product.title, collection: kind.collection.ids[0],
    start: time(product.start), stop: time(product.stop), time_is_stand_in: kind.standIn,
    targets: kind.targets.join(", "), mission: kind.missions.join(", "), instrument: kind.instruments.join(", "),
    level: kind.level, ...Object.fromEntries(measures),
    west, south, east: east > 180 ? wrapped(east) : east, north,
    data: product.data.join(" "), label: product.labels.join(" "), postcard: product.postcard,
    stac: product.item, page: product.page, deprecated: kind.earlier,
  };
}

/**
 * An apostrophe comes before text that a spreadsheet would run as a formula.
 * @param {string|number|boolean|null} value
 * @returns {string}
 */
function csvCell(value) {
  const text = String(value ?? "");
  const inert = /^\s*[-+=@]/.test(text) && Number.isNaN(readNumber(text)) ? "'" + text : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * @param {Product[]} products At least one.
 * @returns {string[]}
 */
function asCSV(products) {
  const line = (values) => values.map(csvCell).join(",") + "\r\n";
  const header = line(Object.keys(savedFields(products[0])));
  return [header].concat(products.map((product) => line(Object.values(savedFields(product)))));
}

/**
 * @param {Shape} [shape]
 * @returns {?object} A GeoJSON geometry.
 */
function geometryOf(shape) {
  if (!shape) return null;
  const parts = shape.map(([dimension, ...flat]) => {
    const paths = flat.map(pointsOf);
    if (dimension === 0) return { type: "Point", coordinates: paths[0][0] };
    if (dimension === 1) return { type: "LineString", coordinates: paths[0] };
    return { type: "Polygon", coordinates: paths.map((ring) => [...ring, ring[0]]) };
  });
  if (parts.length === 1) return parts[0];
  if (parts.some((part) => part.type !== parts[0].type)) return { type: "GeometryCollection", geometries: parts };
  return { type: "Multi" + parts[0].type, coordinates: parts.map((part) => part.coordinates) };
}

/**
 * @param {Product[]} products
 * @returns {string[]}
 */
function asGeoJSON(products) {
  const features = products.map((product, i) => (i > 0 ? ",\n" : "\n") + JSON.stringify({
    type: "Feature", id: product.id, geometry: geometryOf(product.shape), properties: savedFields(product),
  }));
  return ['{"type":"FeatureCollection","features":['].concat(features, "\n]}\n");
}

/**
 * @param {Product[]} products
 * @returns {string[]} Each data file and label once, as wget -i reads them.
 */
function asURLs(products) {
  const urls = new Set(products.flatMap((product) => [...product.data, ...product.labels]));
  return [...urls].map((url) => url + "\n");
}

/**
 * Saves all the results, or nothing if any part of the index cannot be loaded.
 * @param {Results} results
 * @param {string} format A key of savedFormats.
 * @param {Watch} watch
 * @returns {Promise<string>} The file's name.
 */
async function saveResults(results, format, watch) {
  const { name, type, write } = savedFormats[format];
  const pieces = write(await results.products(0, results.total, watch));
  if (pieces.length === 0) throw new Error("None of these products has a data file or a label.");
  const url = URL.createObjectURL(new Blob(pieces, { type }));
  make("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  return name;
}
