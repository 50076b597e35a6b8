// Loading the files of the index. Each is a script that calls pds3stacLoaded with its name and its value.

/** How many files are requested at once. */
const parallelLoads = 12;

/** @type {Map<string, Promise<*>>} */
const loadedFiles = new Map();

/** @type {Map<string, *>} The values of scripts that have run, until their load events. */
const arrivedValues = new Map();

/** @returns {URL} The site's folder. */
function siteFolder() {
  return new URL(document.documentElement.dataset.site || "./", location.href);
}

/**
 * @param {string} path A path from the catalogue's folder.
 * @returns {string} Its URL.
 */
function fileURL(path) {
  return new URL("../" + path.split("/").map(encodeURIComponent).join("/"), siteFolder()).href;
}

/**
 * @param {string} name
 * @returns {Error} The error for a file that is absent, damaged or of another version of the index.
 */
function indexError(name) {
  return new Error(`A part of the search index (site/search/${name}.js) is missing or damaged. ` +
    "Reload the page: the catalogue may just have changed.");
}

/**
 * Loads a file once. A failure is not remembered.
 * @param {string} name
 * @param {string} [version] Keeps a cached copy of another version from being used.
 * @returns {Promise<*>}
 */
function loadFile(name, version) {
  if (!loadedFiles.has(name)) {
    loadedFiles.set(name, runScript(name, version).catch((error) => {
      loadedFiles.delete(name);
      throw error;
    }));
  }
  return loadedFiles.get(name);
}

/**
 * @param {string} name
 * @param {string} [version]
 * @returns {Promise<*>}
 */
function runScript(name, version) {
  window.pds3stacLoaded = (from, value) => arrivedValues.set(from, value);
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(`search/${name}.js${version ? "?v=" + version : ""}`, siteFolder()).href;
    script.onload = script.onerror = () => {
      script.remove();
      if (arrivedValues.has(name)) resolve(arrivedValues.get(name));
      else reject(indexError(name));
      arrivedValues.delete(name);
    };
    document.head.append(script);
  });
}

/**
 * @typedef {object} Watch How long work is followed and stopped.
 * @property {AbortSignal} [signal]
 * @property {(done: number, all: number) => void} [progress]
 */

/**
 * Calls work for each input, a few at a time, and stops at the first failure.
 * @template In, Out
 * @param {In[]} inputs
 * @param {(input: In) => Promise<Out>} work
 * @param {Watch} watch
 * @returns {Promise<Out[]>} The results, in the order of the inputs.
 */
async function mapInTurn(inputs, work, watch) {
  const results = [];
  let next = 0;
  let done = 0;
  let hasFailed = false;
  async function worker() {
    while (next < inputs.length && !hasFailed) {
      watch.signal?.throwIfAborted();
      const position = next++;
      results[position] = await work(inputs[position]);
      done++;
      if (!hasFailed && !watch.signal?.aborted) watch.progress?.(done, inputs.length);
    }
  }
  try {
    await Promise.all(Array.from({ length: parallelLoads }, worker));
  } catch (error) {
    hasFailed = true;
    throw error;
  }
  watch.signal?.throwIfAborted();
  return results;
}
