// Reading the index, whose files are written by manifest.go and shards.go.

/**
 * @typedef {object} Collection
 * @property {string[]} ids Its own, and then those of the collections around it.
 * @property {string} title
 * @property {string} page
 * @property {string[]} words
 * @property {string[]} catalogs
 *
 * @typedef {object} Kind What many products have in common.
 * @property {Collection} collection
 * @property {string[]} targets
 * @property {string[]} missions
 * @property {string[]} instruments
 * @property {string[]} spellings Other names of the mission and the instrument.
 * @property {string[]} words
 * @property {string} level
 * @property {boolean} standIn Whether the time is not that of the observation.
 * @property {boolean} earlier Whether a later version replaces the product.
 * @property {?string} body Where the footprint lies, or null if there is none.
 * @property {number} count
 *
 * @typedef {object} Body
 * @property {string} name
 * @property {string} byPlace The list of its shards.
 * @property {string} coverage The file that says roughly where its footprints are.
 * @property {{href: string, credit?: string}} [picture]
 *
 * @typedef {object} Index
 * @property {string} revision
 * @property {Object<string, string>} catalogs Titles by path.
 * @property {Collection[]} collections
 * @property {Kind[]} kinds
 * @property {Map<string, Kind>} kindByName
 * @property {string} byTime The list of the shards of all products.
 * @property {Body[]} bodies
 *
 * @typedef {object} Shard
 * @property {string} file
 * @property {number} count
 * @property {number} position Its place in its list.
 * @property {?{starts: Span, stops: Span, undated: number}} times Null if none of its products has a time.
 * @property {Bounds} [box] East is above 180 if it lies across that meridian.
 *
 * @typedef {object} ShardList
 * @property {Shard[]} shards
 * @property {string} kinds The file that counts the kinds in each shard.
 * @property {string} [sieves] The file with the sieve of each shard. A list by place has none.
 *
 * @typedef {object} Row A product, as far as a search tests it.
 * @property {string} id
 * @property {string[]} names What else it is called: see otherNames in row.go.
 * @property {Kind} kind
 * @property {?number} start Unix milliseconds.
 * @property {?number} stop
 * @property {number[]} resolution Like the angles: no value, one, or the least and the greatest.
 * @property {number[]} incidence
 * @property {number[]} emission
 * @property {number[]} phase
 * @property {Shape} [shape] Only in the shards by place.
 * @property {string} cardFile
 * @property {number} cardNumber
 *
 * @typedef {object} Card What only a result shows. All but the first two are URLs.
 * @property {string} title
 * @property {string} closed Says until when the product is proprietary, or is empty.
 * @property {string} item
 * @property {string} page
 * @property {string} postcard
 * @property {string[]} data
 * @property {string[]} labels
 *
 * @typedef {Row & Card} Product
 */

/** @type {?Index} */
let decodedIndex = null;

/** @returns {Promise<Index>} */
async function loadIndex() {
  const manifest = await loadFile("index", Date.now().toString(36));
  if (decodedIndex) return decodedIndex;
  const collections = manifest.collections.map((collection) => ({ words: [], catalogs: [], ...collection }));
  const kinds = manifest.kinds.map((kind) => ({
    targets: [], missions: [], instruments: [], spellings: [], words: [], level: "", standIn: false, earlier: false,
    ...kind,
    collection: collections[kind.collection],
    body: kind.placed ? kind.targets?.[0] ?? "" : null,
  }));
  decodedIndex = { ...manifest, collections, kinds, kindByName: new Map(kinds.map((kind) => [kind.name, kind])) };
  return decodedIndex;
}

/**
 * @param {string} file
 * @returns {Promise<ShardList>}
 */
async function loadShardList(file) {
  const { tick, shards, kinds, sieves } = await loadFile(file);
  const span = (low, high) => [low * tick, (high + 1) * tick - 1];
  const decode = ([name, count, period, box], position) => ({
    file: name, count, position,
    times: period && { starts: span(period[0], period[1]), stops: span(period[2], period[3]), undated: period[4] },
    box: box?.map((tenths) => tenths / 10),
  });
  return { shards: shards.map(decode), kinds, sieves };
}

/** @type {Map<string, Row[]>} */
const decodedShards = new Map();

/**
 * @param {Index} index
 * @param {Shard} shard
 * @returns {Promise<Row[]>}
 */
async function loadRows(index, shard) {
  const stored = await loadFile(shard.file);
  if (decodedShards.has(shard.file)) return decodedShards.get(shard.file);
  const rows = stored.map((members) => {
    const [cardFile, cardNumber, kind, start, length, id, names, resolution, incidence, emission, phase, shape] =
      members;
    const stop = start === null ? null : start + length;
    return {
      id, names, kind: index.kindByName.get(kind), start, stop,
      resolution, incidence, emission, phase, shape, cardFile, cardNumber,
    };
  });
  if (rows.length !== shard.count || rows.some((row) => !row.kind)) throw indexError(shard.file);
  decodedShards.set(shard.file, rows);
  return rows;
}

/**
 * @param {Index} index
 * @param {Row[]} rows
 * @param {Watch} watch
 * @returns {Promise<Product[]>}
 */
function loadProducts(index, rows, watch) {
  return mapInTurn(rows, async (row) => {
    const file = "cards/" + row.cardFile;
    const cards = await loadFile(file, index.revision);
    const [id, title, path, page, postcard, closed, data, labels, shape] = cards[row.cardNumber] ?? [];
    if (id !== row.id) throw indexError(file);
    const item = fileURL(path);
    const resolve = (href) => resolveHref(href, item);
    return {
      ...row, shape, item, closed, title: title || id, page: fileURL(page),
      postcard: postcard && resolve(postcard), data: data.map(resolve), labels: labels.map(resolve),
    };
  }, watch);
}

/**
 * @param {string} href
 * @param {string} base
 * @returns {string} The URL that an href means, or else the href on one line.
 */
function resolveHref(href, base) {
  try {
    return new URL(href, base).href;
  } catch {
    return href.replace(/\s/g, " ");
  }
}
