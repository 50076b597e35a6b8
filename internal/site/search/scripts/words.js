// Matching words. A word is found anywhere in a product's names, and at the start of a word that describes it.

/**
 * An id has "_" where its PRODUCT_ID has other characters, so either spelling finds it.
 * @param {string} text
 * @returns {string}
 */
function fold(text) {
  return text.toLowerCase().replace(/[^\p{L}\p{N}.-]/gu, "_");
}

/**
 * @param {Row & {folded?: string[]}} row
 * @returns {string[]} The id, and then the title, the PRODUCT_ID and the names of files, all folded.
 */
function foldedNames(row) {
  row.folded ??= [row.id, ...row.names.map((name) => (name[0] === "+" ? row.id : "") + name.slice(1))].map(fold);
  return row.folded;
}

/**
 * @param {Collection} collection
 * @returns {string[]}
 */
function collectionWords(collection) {
  return [collection.ids[0], collection.title, ...collection.words];
}

/**
 * @param {Kind} kind
 * @returns {string[]}
 */
function kindWords(kind) {
  return [...kind.targets, ...kind.missions, ...kind.instruments, ...kind.spellings, ...kind.words, kind.level];
}

/** Quotation marks, commas and wildcards are habits from other searches, and only part the words here. */
const wordBreaks = /[\s"“”,*]+/;

/** The folders before a file's name, in a pasted path or URL. An id may have slashes too, but no such ending. */
const folders = /^.*[/\\](?=[^/\\]+\.[a-z]\w{1,3}$)/i;

/** The words of one search. */
class Words {
  /**
   * @param {Index} index
   * @param {string} text
   */
  constructor(index, text) {
    this.index = index;
    this.text = text;
    this.whole = fold(text);
    this.list = text.split(wordBreaks).filter(Boolean).map((word) => fold(word.replace(folders, "")));
    /** @type {Map<Kind, string[]>} The words that a product of each kind must have in its names. */
    this.leftFor = new Map(index.kinds.map((kind) =>
      [kind, this.notIn([...collectionWords(kind.collection), ...kindWords(kind)])]));
  }

  /**
   * @param {string[]} texts
   * @returns {string[]} The words with which no word of these texts starts.
   */
  notIn(texts) {
    if (this.list.length === 0) return [];
    const spaced = (text) => "_" + text.replace(/[.-]/g, "_");
    const all = spaced(fold(texts.join(" ")));
    return this.list.filter((word) => !all.includes(spaced(word)));
  }

  /**
   * @param {Kind} kind
   * @returns {boolean} Whether the words find all its products.
   */
  describe(kind) {
    return this.leftFor.get(kind).length === 0;
  }

  /**
   * @param {Row} row
   * @returns {boolean}
   */
  match(row) {
    return this.leftFor.get(row.kind).every((word) => foldedNames(row).some((name) => name.includes(word)));
  }

  /**
   * @param {Row} row
   * @returns {boolean}
   */
  areIdOf(row) {
    return foldedNames(row)[0] === this.whole;
  }

  /**
   * @param {Row} row
   * @returns {number} How well a row matches. The best is 0, and up to exactRank the words are a whole name.
   */
  rank(row) {
    const names = foldedNames(row);
    const tests = [
      row.id === this.text,
      this.areIdOf(row),
      names.includes(this.whole) || (this.list.length === 1 && names.includes(this.list[0])),
      names.some((name) => name.startsWith(this.whole)),
      this.list.every((word) => names.some((name) => name.includes(word))),
      true,
    ];
    return tests.indexOf(true);
  }

  /**
   * @param {Kind[]} kinds Those that the rest of the search allows.
   * @returns {Collection[]} The collections that the words describe, with one of that very id or title first.
   */
  collections(kinds) {
    if (this.list.length === 0) return [];
    const isNamed = (collection) => collectionWords(collection).map(fold).includes(this.whole);
    const described = new Set(kinds.filter((kind) => this.describe(kind)).map((kind) => kind.collection));
    const isUnfiltered = kinds.length === this.index.kinds.length;
    return this.index.collections
      .filter((each) => described.has(each) || (isUnfiltered && this.notIn(collectionWords(each)).length === 0))
      .sort((a, b) => isNamed(b) - isNamed(a));
  }
}

const exactRank = 2;
