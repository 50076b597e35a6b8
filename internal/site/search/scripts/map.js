// The map: what it shows, and which part of the body is in view.

/** The most pixels to a degree. */
const deepestZoom = 50_000;

class SearchMap {
  /** @param {SVGElement} svg */
  constructor(svg) {
    this.svg = svg;
    /** @type {View} */
    this.view = { lon: 0, lat: 0, scale: 0, width: 1, height: 1 };
    /** @type {?Body} */
    this.body = null;
    /** @type {Product[]} */
    this.products = [];
    /** @type {?Product} The one whose result is pointed at. */
    this.marked = null;
    /** @type {?Bounds} The place that is searched. */
    this.place = null;
    /** @type {?Bounds} The box that is being drawn. */
    this.draft = null;
    /** @type {?[number, number]} Where the keyboard points. */
    this.cursor = null;

    this.ground = draw("g", { id: "map-ground" });
    this.layers = draw("g", {});
    svg.append(draw("defs", {}, this.ground), this.layers);
    this.measure();
    new ResizeObserver(() => this.measure()).observe(svg);
  }

  measure() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (width === 0) return;
    this.moveTo({ width, height, scale: this.view.scale * width / this.view.width });
  }

  /**
   * Changes the view, within what there is to see.
   * @param {Partial<View>} change
   */
  moveTo(change) {
    const view = { ...this.view, ...change };
    view.scale = Math.max(view.width / 360, Math.min(view.scale, deepestZoom));
    const farthest = Math.max(0, 90 - view.height / 2 / view.scale);
    this.view = { ...view, lon: wrapped(view.lon), lat: Math.max(-farthest, Math.min(view.lat, farthest)) };
    this.redraw();
  }

  /**
   * @param {number} dx Pixels.
   * @param {number} dy
   */
  pan(dx, dy) {
    const { lon, lat, scale } = this.view;
    this.moveTo({ lon: lon - dx / scale, lat: lat + dy / scale });
  }

  /**
   * @param {number} factor
   * @param {[number, number]} [fixed] The pixel that stays where it is.
   */
  zoom(factor, [x, y] = [this.view.width / 2, this.view.height / 2]) {
    const [lon, lat] = toDegrees(this.view, x, y);
    this.moveTo({ scale: this.view.scale * factor });
    const { width, height, scale } = this.view;
    this.moveTo({ lon: lon - (x - width / 2) / scale, lat: lat + (y - height / 2) / scale });
  }

  /**
   * @param {?Bounds} bounds What is to be seen with its surroundings, or null for the whole body.
   * @param {number} [least] How many degrees are in view at the least.
   */
  fit(bounds, least = 0) {
    const [west, south, east, north] = bounds ?? [-180, -90, 180, 90];
    const across = (pixels, degrees) => pixels / Math.max(2 * degrees, least);
    const scale = Math.min(across(this.view.width, east - west), across(this.view.height, north - south));
    this.moveTo({ lon: (west + east) / 2, lat: (south + north) / 2, scale });
  }

  /**
   * Lays the body's base picture under the footprints, or else its coverage.
   * @param {?Body} body
   */
  async showBody(body) {
    if (body === this.body) return;
    this.body = body;
    const [holder, credit] = [byId("map-picture"), byId("map-credit")];
    this.ground.replaceChildren();
    holder.replaceChildren();
    credit.textContent = "";
    if (!body) return;
    if (body.picture) this.showPicture(body, holder, credit);
    const coverage = await loadFile(body.coverage).catch(() => null);
    if (body !== this.body || this.ground.querySelector(".loaded")) return;
    if (coverage) this.ground.prepend(...drawCoverage(coverage));
    credit.textContent ||= coverage ? "Pale: roughly where all footprints are." : "";
  }

  /**
   * The picture passes through a hidden element, so that one on another server waits for consent like a postcard.
   * @param {Body} body
   * @param {HTMLElement} holder
   * @param {HTMLElement} credit
   */
  showPicture(body, holder, credit) {
    const lay = () => {
      const source = holder.querySelector("img");
      if (!source || body !== this.body) return;
      watcher.disconnect();
      const picture = draw("image", {
        href: source.src, width: 360, height: 180, preserveAspectRatio: "none",
        opacity: 0.55, // so that footprints stand out from any colour
      });
      picture.addEventListener("load", () => {
        if (body !== this.body) return;
        picture.classList.add("loaded");
        this.ground.replaceChildren(picture);
        credit.textContent = body.picture.credit ?? "";
      });
      picture.addEventListener("error", () => {
        picture.remove();
        if (body === this.body) credit.textContent = `The base picture ${body.picture.href} could not be loaded.`;
      });
      this.ground.append(picture);
    };
    const watcher = new MutationObserver(lay);
    watcher.observe(holder, { childList: true });
    holder.append(image(resolveHref(body.picture.href, fileURL("catalog.json")), ""));
    announceImages();
  }

  /**
   * @param {Product} product
   * @returns {boolean} Whether it has a footprint on this body.
   */
  shows(product) {
    return product.kind.body === this.body?.name;
  }

  redraw() {
    const { view } = this;
    const grounds = turnsInView(view).map((turn) => {
      const corner = toPixels(view, turn - 180, 90);
      return draw("use", { href: "#map-ground", transform: `translate(${corner}) scale(${view.scale})` });
    });
    const footprint = (product, name) => draw("g", { class: name }, ...drawShape(view, product.shape));
    const outline = (place, name) => place && draw("g", { class: name }, drawPlace(view, place));
    const layers = [
      ...grounds,
      ...drawGrid(view),
      ...this.products.filter((product) => this.shows(product)).map((product) => footprint(product, "footprint")),
      this.marked && this.shows(this.marked) && footprint(this.marked, "marked"),
      outline(this.draft ?? this.place, "chosen"),
      outline(this.cursor && [...this.cursor, ...this.cursor], "cursor"),
    ];
    this.layers.replaceChildren(...layers.filter(Boolean));
  }
}
