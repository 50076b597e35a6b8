// The search box in the bar of every other page. It suggests the best matches, and leads to the search page.

const suggestedProducts = 8;
const suggestedCollections = 3;

/** The box loads at most this many shards, or the first letter of an id would load them all. */
const suggestedFromShards = 32;

class SearchBox {
  /** @param {HTMLElement} bar */
  constructor(bar) {
    this.running = new AbortController();
    /** @type {Promise<?string>} The page of the one product that the words mean, if there is one. */
    this.meant = Promise.resolve(null);

    this.field = make("input", {
      type: "search", placeholder: "Find a product", autocomplete: "off", spellcheck: "false",
      "aria-label": "Find products and collections by id, file name or words",
      input: () => (this.meant = this.suggest()),
      focus: () => (this.panel.hidden = !this.field.value.trim()),
    });
    this.links = make("div", {});
    this.status = make("p", { role: "status" });
    this.meter = make("progress", { "aria-hidden": "true" });
    this.panel = make("div", { class: "found", hidden: "" }, this.links, this.status);
    const box = make("div", { class: "search", role: "search", keydown: (event) => this.key(event) },
      this.field, this.panel);
    const closeUnlessWithin = (target) => (this.panel.hidden ||= !box.contains(target));
    document.addEventListener("click", (event) => closeUnlessWithin(event.target));
    box.addEventListener("focusout", (event) => event.relatedTarget && closeUnlessWithin(event.relatedTarget));
    bar.append(box);
  }

  /** @returns {URLSearchParams} */
  address() {
    const text = this.field.value.trim();
    return new URLSearchParams(text ? { q: text } : {});
  }

  /** @returns {Promise<?string>} What meant is to be. */
  async suggest() {
    this.running.abort();
    this.running = new AbortController();
    const progress = (done, all) => (this.meter.value = done / all);
    const watch = { signal: this.running.signal, progress };
    const query = readQuery(this.address());
    this.panel.hidden = !query.text;
    this.links.replaceChildren();
    this.status.replaceChildren("Searching… ", this.meter);
    if (!query.text) return null;
    try {
      const results = await plan(query);
      watch.signal.throwIfAborted();
      if (results.runs.length > suggestedFromShards) {
        this.show(results, [], []);
        this.status.textContent = "Type more of an id, or press Enter to search all products.";
        return null;
      }
      await results.count(watch);
      const products = await results.products(0, suggestedProducts, watch);
      const exact = products.filter((product) => results.criteria.words.rank(product) <= exactRank);
      this.show(results, exact, products.slice(exact.length));
      if (results.total === 1 && results.collections.length === 0) return products[0].page;
      const best = exact.filter((each) => results.criteria.words.rank(each) === results.criteria.words.rank(exact[0]));
      return best.length === 1 ? best[0].page : null;
    } catch (error) {
      if (!watch.signal.aborted) this.status.textContent = error.message;
      return null;
    }
  }

  /**
   * @param {Results} results
   * @param {Product[]} exact Those of which the words are a whole name.
   * @param {Product[]} others
   */
  show({ total, collections }, exact, others) {
    const link = (href, title, note) => make("a", { href }, title, make("span", {}, note));
    const productLink = ({ page, title, id, kind }) =>
      link(page, title, (id === title ? "" : `${id} · `) + kind.collection.title);
    const collectionLink = ({ page, title }) => link(fileURL(page), title, "Collection");
    this.links.replaceChildren(
      ...exact.map(productLink),
      ...collections.slice(0, suggestedCollections).map(collectionLink),
      ...others.map(productLink),
      link(searchURL(this.address()), total + collections.length > 0 ? "See all results" : "Open the search page", ""));
    const alsoCollections = collections.length > 0 ? ` and ${counted(collections.length, "collection")}` : "";
    this.status.textContent = counted(total, "product") + alsoCollections;
  }

  /** @param {KeyboardEvent} event */
  async key(event) {
    const stops = [this.field, ...this.links.children];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Escape") {
      this.field.focus();
      this.panel.hidden = true;
    } else if (event.key === "Enter" && event.target === this.field && !event.isComposing) {
      const { meant } = this;
      const page = await meant;
      if (meant === this.meant) location.href = page ?? searchURL(this.address());
    }
  }
}
