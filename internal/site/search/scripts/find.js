// Answering a query. A shard whose bounds show that all its rows are found is counted, and loaded only to be shown.

/**
 * @typedef {object} Run What one shard adds to the results.
 * @property {Shard} shard
 * @property {number} count NaN until it is known.
 * @property {boolean} [isAtRim] Whether only the place decides which of its rows are found.
 * @property {Row[]} [rows] Those that are found, once the shard is loaded.
 *
 * @typedef {object} Order
 * @property {(row: Row) => number} value Rows with equal values are ordered by id.
 * @property {(shard: Shard) => number} [least] No row of the shard has a lower value.
 */

/** @type {Object<string, Order>} */
const orders = {
  oldest: { value: (row) => row.start ?? Infinity, least: ({ times }) => (times ? times.starts[0] : Infinity) },
  newest: { value: (row) => -(row.start ?? -Infinity), least: ({ times }) => (times ? -times.starts[1] : Infinity) },
  id: { value: () => 0 },
  resolution: { value: (row) => row.resolution[0] ?? Infinity },
  incidence: { value: (row) => row.incidence[0] ?? Infinity },
};

/** Up to this many shards are loaded sooner than files that only help to count their rows. */
const fewShards = 8;

/**
 * @param {Query} query
 * @param {Watch} watch
 * @returns {Promise<Results>}
 */
async function find(query, watch) {
  const results = await plan(query);
  await results.count(watch);
  return results;
}

/**
 * @param {Query} query
 * @returns {Promise<Results>} Results that are not yet counted.
 */
async function plan(query) {
  const index = await loadIndex();
  const criteria = new Criteria(index, query);
  const lists = query.place
    ? index.bodies.map((body) => [body.byPlace, index.kinds.filter((kind) => kind.body === body.name)])
    : [[index.byTime, index.kinds]];
  const plans = await mapInTurn(lists, ([list, kinds]) => planList(index, criteria, list, kinds), {});
  return new Results(index, criteria, plans.flat());
}

/**
 * @param {Index} index
 * @param {Criteria} criteria
 * @param {string} file A list of shards.
 * @param {Kind[]} kinds Those that occur in it.
 * @returns {Promise<Run[]>} The shards that matter.
 */
async function planList(index, criteria, file, kinds) {
  const allowed = kinds.filter((kind) => criteria.kinds.has(kind));
  if (allowed.length === 0) return [];
  const list = await loadShardList(file);
  const reached = list.shards.filter((shard) => criteria.reach(shard));
  const shards = reached.length > fewShards ? await sift(criteria, list, reached) : reached;
  const allowsAll = allowed.length === kinds.length;
  const counts = allowsAll || shards.length <= fewShards ? null : await loadFile(list.kinds);
  const countAllowed = (shard) => {
    if (!counts) return allowsAll ? shard.count : NaN;
    const pairs = pointsOf(counts[shard.position]);
    return pairs.reduce((sum, [kind, count]) => sum + (criteria.kinds.has(index.kinds[kind]) ? count : 0), 0);
  };
  return shards
    .map((shard) => ({ shard, count: countAllowed(shard) }))
    .filter((run) => run.count !== 0)
    .map(({ shard, count }) => {
      if (!criteria.coverButForPlace(shard)) return { shard, count: NaN };
      return criteria.surround(shard) ? { shard, count } : { shard, count: NaN, isAtRim: count === shard.count };
    });
}

/**
 * @param {number|string} a
 * @param {number|string} b
 * @returns {number}
 */
function compare(a, b) {
  return (a > b) - (a < b);
}

/** The products that a query finds. */
class Results {
  /**
   * @param {Index} index
   * @param {Criteria} criteria
   * @param {Run[]} runs
   */
  constructor(index, criteria, runs) {
    this.index = index;
    this.criteria = criteria;
    this.runs = runs;
    this.total = 0;
    this.collections = criteria.words.collections([...criteria.kinds]);
  }

  /** @param {Watch} watch */
  async count(watch) {
    const rim = this.runs.filter((run) => run.isAtRim);
    await mapInTurn(rim.length > fewShards ? rim : [], async (run) => {
      const footprints = await loadFile(run.shard.file + "-bounds");
      run.count = footprints.reduce((sum, parts) => sum + this.criteria.countByBounds(parts), 0);
    }, watch);
    await this.rowsOf(this.runs.filter((run) => Number.isNaN(run.count)), watch);
    this.runs = this.runs.filter((run) => run.count > 0);
    this.total = this.runs.reduce((sum, run) => sum + run.count, 0);
  }

  /**
   * @param {Run[]} runs
   * @param {Watch} watch
   * @returns {Promise<Row[]>}
   */
  async rowsOf(runs, watch) {
    await mapInTurn(runs.filter((run) => !run.rows), async (run) => {
      const rows = (await loadRows(this.index, run.shard)).filter((row) => this.criteria.holdFor(row));
      if (!Number.isNaN(run.count) && run.count !== rows.length) throw indexError(run.shard.file);
      Object.assign(run, { rows, count: rows.length });
    }, watch);
    return runs.flatMap((run) => run.rows);
  }

  /**
   * @param {number} from
   * @param {number} to
   * @param {Watch} watch
   * @returns {Promise<Product[]>} The results from one position up to another, in the query's order.
   */
  async products(from, to, watch) {
    const { query, words } = this.criteria;
    const order = orders[query.sort] ?? (query.text ? { value: (row) => words.rank(row) } : null);
    const rows = order ? (await this.first(to, order, watch)).slice(from) : await this.stored(from, to, watch);
    return loadProducts(this.index, rows, watch);
  }

  /**
   * @param {number} from
   * @param {number} to
   * @param {Watch} watch
   * @returns {Promise<Row[]>} A part of the results in the order of the index.
   */
  async stored(from, to, watch) {
    const needed = [];
    let position = 0;
    let skipped = 0;
    for (const run of this.runs) {
      if (position + run.count <= from) skipped += run.count;
      else if (position < to) needed.push(run);
      position += run.count;
    }
    return (await this.rowsOf(needed, watch)).slice(from - skipped, to - skipped);
  }

  /**
   * Loads the most promising shards until it has enough rows, and then those that could still hold a better one.
   * @param {number} count
   * @param {Order} order
   * @param {Watch} watch
   * @returns {Promise<Row[]>}
   */
  async first(count, { value, least = () => -Infinity }, watch) {
    const best = (rows) => rows
      .map((row) => ({ row, key: value(row) }))
      .sort((a, b) => compare(a.key, b.key) || compare(a.row.id, b.row.id) ||
        compare(a.row.cardFile, b.row.cardFile) || a.row.cardNumber - b.row.cardNumber)
      .slice(0, count)
      .map(({ row }) => row);
    const promising = [];
    let promised = 0;
    for (const run of [...this.runs].sort((a, b) => compare(least(a.shard), least(b.shard)))) {
      if (promised >= count) break;
      promising.push(run);
      promised += run.count;
    }
    const last = best(await this.rowsOf(promising, watch)).at(-1);
    if (!last) return [];
    return best(await this.rowsOf(this.runs.filter((run) => least(run.shard) <= value(last)), watch));
  }
}
