// Passing over the shards in whose names a word cannot be. sieve.go writes the sieves, and says how they work.

const gramLength = 5;

/**
 * @param {string} word A folded word.
 * @returns {number[]} The hashes of its grams. A short word has none.
 */
function gramHashes(word) {
  const skeleton = word.replace(/[^a-z0-9]/g, "");
  const hashes = [];
  for (let end = gramLength; end <= skeleton.length; end++) {
    let hash = 2166136261;
    for (let i = end - gramLength; i < end; i++) hash = Math.imul(hash ^ skeleton.charCodeAt(i), 16777619);
    hashes.push((hash ^ (hash >>> 16)) >>> 0);
  }
  return hashes;
}

/**
 * @param {string} sieve Its bytes, one to a character.
 * @param {number} hash
 * @returns {boolean}
 */
function sieveHas(sieve, hash) {
  const bit = hash % (8 * sieve.length);
  return (sieve.charCodeAt(bit >> 3) & (1 << (bit & 7))) !== 0;
}

/**
 * @param {Criteria} criteria
 * @param {ShardList} list
 * @param {Shard[]} shards Some of the list.
 * @returns {Promise<Shard[]>} Those in which the words may find a product.
 */
async function sift({ words, kinds }, list, shards) {
  const needs = new Map([...kinds].map((kind) => [kind, words.leftFor.get(kind).flatMap(gramHashes)]));
  if (!list.sieves || [...needs.values()].every((hashes) => hashes.length === 0)) return shards;
  const [sieves, counts] = await Promise.all([loadFile(list.sieves), loadFile(list.kinds)]);
  return shards.filter(({ position }) => {
    const sieve = atob(sieves[position]);
    const passes = ([number]) => needs.get(words.index.kinds[number])?.every((hash) => sieveHas(sieve, hash));
    return pointsOf(counts[position]).some(passes);
  });
}
