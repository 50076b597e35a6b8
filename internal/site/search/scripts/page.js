// The search page. Its address is its only state: every control changes the address, and show follows it.

const pageSize = 24;

class SearchPage {
  constructor() {
    this.map = new SearchMap(byId("map"));
    /** @type {?Results} */
    this.results = null;
    this.address = new URLSearchParams();
    this.running = new AbortController();

    new Gestures(this.map, (place) => this.choosePlace(place));
    const submit = () => this.go(readForm(this.address));
    byId("criteria").addEventListener("submit", (event) => {
      event.preventDefault();
      submit();
    });
    for (const control of document.querySelectorAll("#finder :is(select, [type=checkbox])")) {
      control.addEventListener("change", submit);
    }
    for (const button of document.querySelectorAll("[data-save]")) {
      button.addEventListener("click", () => this.save(button.dataset.save));
    }
    byId("finder").addEventListener("click", (event) => this.followLink(event));
    addEventListener("popstate", () => this.isCurrent() || this.show());
    byId("finder").hidden = false;
    this.map.measure();
    this.show();
  }

  /** @returns {boolean} Whether the page shows the search that is in its address. */
  isCurrent() {
    return new URLSearchParams(location.search).toString() === this.address.toString();
  }

  /**
   * @param {URLSearchParams} address
   * @returns {Promise<void>}
   */
  go(address) {
    const url = new URL(location.href);
    url.search = new URL(searchURL(address)).search;
    url.hash = "";
    if (url.search !== location.search) history.pushState(null, "", url);
    return this.show();
  }

  /** @param {MouseEvent} event */
  async followLink(event) {
    const link = event.target.closest("a[data-search]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    const turnsPage = link.matches("#pages a");
    await this.go(new URL(link.href).searchParams);
    byId("total").focus({ preventScroll: true });
    if (turnsPage) byId("total").scrollIntoView();
  }

  /** @param {Bounds} place */
  choosePlace(place) {
    const [west, south, east, north] = place;
    const address = readForm(this.address);
    address.delete("point");
    address.delete("box");
    if (this.map.body?.name) address.set("body", this.map.body.name);
    if (west === east && south === north) address.set("point", [wrapped(west), south]);
    else if (east - west >= 360) address.set("box", [-180, south, 180, north]);
    else address.set("box", [wrapped(west), south, -wrapped(-east), north]);
    this.map.place = readQuery(address).place; // so that the map stays as it is
    this.go(address);
  }

  async show() {
    this.running.abort();
    this.running = new AbortController();
    const { signal } = this.running;
    this.address = new URLSearchParams(location.search);
    const query = readQuery(this.address);
    fillForm(this.address, query);
    if (String(query.place) !== String(this.map.place)) this.map.fit(query.place, 10);
    this.map.place = query.place;
    this.setResults(null, "Searching…");
    byId("answer").setAttribute("aria-busy", "true");
    try {
      await this.search(query, { signal, progress: (done, all) => this.showProgress(done, all) });
    } catch (error) {
      if (signal.aborted) return;
      this.showProducts([], []);
      byId("collections").replaceChildren();
      this.setResults(null, "No search was made", error.message);
    }
    byId("answer").setAttribute("aria-busy", "false");
  }

  /**
   * @param {Query} query
   * @param {Watch} watch
   */
  async search(query, watch) {
    const index = await loadIndex();
    watch.signal.throwIfAborted();
    offerChoices(index, query);
    byId("summary").replaceChildren(...summaryChips(index, query, this.address));
    if (query.faults.size > 0) {
      this.showBody(index, bodyToMap(index, query, []));
      throw new Error([...query.faults.values()].join(" "));
    }
    const results = await find(query, watch);
    const pages = Math.max(1, Math.ceil(results.total / pageSize));
    const page = Math.min(query.page, pages);
    const products = await results.products((page - 1) * pageSize, page * pageSize, watch);

    this.showBody(index, bodyToMap(index, query, products));
    this.showProducts(products, pageLinks(this.address, page, pages));
    byId("collections").replaceChildren(...collectionList(results.collections));
    const position = pages > 1 ? `, page ${page.toLocaleString("en")} of ${pages.toLocaleString("en")}` : "";
    this.setResults(results, counted(results.total, "product") + position);
  }

  /**
   * @param {?Results} results
   * @param {string} heading
   * @param {string} [problem]
   */
  setResults(results, heading, problem = "") {
    this.results = results;
    document.title = [heading, "Search", document.querySelector(".brand")?.textContent].filter(Boolean).join(" · ");
    byId("total").textContent = heading;
    byId("problem").textContent = problem;
    byId("saved").textContent = "";
    byId("nothing").hidden = results?.total !== 0;
    for (const button of document.querySelectorAll("[data-save]")) button.disabled = !results?.total;
    this.showProgress(0, 0);
  }

  /**
   * @param {number} done
   * @param {number} all
   */
  showProgress(done, all) {
    Object.assign(byId("progress"), { max: Math.max(all, 1), value: done });
    byId("progress").classList.toggle("idle", done === all);
  }

  /**
   * @param {Product[]} products
   * @param {HTMLElement[]} links To other pages.
   */
  showProducts(products, links) {
    Object.assign(this.map, { products, marked: null });
    this.map.redraw();
    byId("products").replaceChildren(...products.map((each) => productItem(each, this.map, (p) => this.locate(p))));
    byId("products").classList.toggle("plain", !products.some((product) => product.postcard));
    byId("pages").replaceChildren(...links);
    announceImages();
  }

  /**
   * @param {Index} index
   * @param {?Body} body
   */
  showBody(index, body) {
    if (body !== this.map.body && !this.map.place) this.map.fit(null);
    this.map.showBody(body);
    byId("map-title").textContent = body ? body.name || "Unnamed body" : "Map";
    byId("finder").classList.toggle("unmapped", index.bodies.length === 0);
  }

  /** @param {Product} product */
  locate(product) {
    const { index } = this.results ?? {};
    if (index) this.showBody(index, index.bodies.find((body) => body.name === product.kind.body));
    this.map.marked = product;
    this.map.fit(shapeBounds(product.shape), 0.1);
    byId("map").scrollIntoView({ block: "nearest" });
  }

  /** @param {string} format */
  async save(format) {
    const { results, running: { signal } } = this;
    byId("problem").textContent = "";
    byId("saved").textContent = "Gathering the results…";
    try {
      const progress = (done, all) => this.showProgress(done, all);
      const name = await saveResults(results, format, { signal, progress });
      byId("saved").textContent = `Saved ${counted(results.total, "product")} as ${name}.`;
    } catch (error) {
      if (signal.aborted) return;
      byId("saved").textContent = "";
      byId("problem").textContent = `Nothing was saved. ${error.message}`;
      this.showProgress(0, 0);
    }
  }
}

/**
 * @param {Index} index
 * @param {Query} query
 * @param {Product[]} products Those that are shown.
 * @returns {?Body} The body that is asked for, or else that of most products shown, or else of most that could be.
 */
function bodyToMap(index, query, products) {
  const [asked] = query.choices.body;
  if (asked) return index.bodies.find((body) => sameName(body.name, asked)) ?? null;
  const words = new Words(index, query.text);
  const allowed = index.kinds.filter((kind) => allowsKind(query, kind) && words.describe(kind));
  const weighed = index.bodies.map((body) => ({
    body,
    shown: products.filter((product) => product.kind.body === body.name).length,
    possible: allowed.reduce((sum, kind) => sum + (kind.body === body.name ? kind.count : 0), 0),
  }));
  const [best] = weighed.sort((a, b) => b.shown - a.shown || b.possible - a.possible);
  return best?.shown || best?.possible ? best.body : null;
}
