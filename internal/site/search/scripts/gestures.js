// Moving the map and choosing a place on it, by mouse, finger and keyboard.

/** A pointer that moves no more pixels than this has clicked. */
const clickSlack = 6;

class Gestures {
  /**
   * @param {SearchMap} map
   * @param {(place: Bounds) => void} choose Is told each point or box.
   */
  constructor(map, choose) {
    this.map = map;
    this.choose = choose;
    /** @type {Map<number, [number, number]>} The pointers that are down, and where. */
    this.pointers = new Map();
    /** @type {?{from: [number, number], draws: boolean, hasMoved: boolean}} */
    this.press = null;
    /** @type {?[number, number]} The first corner of a box that the keyboard draws. */
    this.corner = null;

    const { svg } = map;
    svg.addEventListener("pointerdown", (event) => this.down(event));
    svg.addEventListener("pointermove", (event) => this.move(event));
    svg.addEventListener("pointerup", (event) => this.up(event));
    svg.addEventListener("pointercancel", (event) => this.up(event));
    svg.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    svg.addEventListener("keydown", (event) => this.key(event));
    svg.addEventListener("focus", () => svg.matches(":focus-visible") && this.moveCursor(0, 0));
    svg.addEventListener("blur", () => this.dropCursor());
    byId("map-in").addEventListener("click", () => map.zoom(2));
    byId("map-out").addEventListener("click", () => map.zoom(1 / 2));
    byId("map-whole").addEventListener("click", () => map.fit(null));
    byId("map-draw").addEventListener("click", () => this.setDrawing(!this.isDrawing()));
  }

  /** @returns {boolean} Whether the next drag draws a box. */
  isDrawing() {
    return byId("map-draw").getAttribute("aria-pressed") === "true";
  }

  /** @param {boolean} isOn */
  setDrawing(isOn) {
    byId("map-draw").setAttribute("aria-pressed", isOn);
  }

  /**
   * @param {MouseEvent} event
   * @returns {[number, number]}
   */
  pixelOf(event) {
    const { left, top } = this.map.svg.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @returns {number} How many decimals of a degree a pixel can tell apart. */
  digits() {
    return Math.max(0, Math.ceil(Math.log10(this.map.view.scale)));
  }

  /**
   * @param {[number, number]} a Degrees.
   * @param {[number, number]} b
   * @returns {Bounds}
   */
  boxOf(a, b) {
    return boundsAround([[...a, ...a], [...b, ...b]]).map((angle) => Number(angle.toFixed(this.digits())));
  }

  /** @param {[number, number]} at Degrees. */
  tell([lon, lat]) {
    byId("map-position").textContent = `${latitudeText(lat, this.digits())}, ${longitudeText(lon, this.digits())}`;
  }

  /** @param {PointerEvent} event */
  down(event) {
    if (event.button !== 0) return;
    const from = this.pixelOf(event);
    this.map.svg.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, from);
    this.press = this.pointers.size > 1 ? null : { from, draws: event.shiftKey || this.isDrawing(), hasMoved: false };
    this.map.draft = null;
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { map, press } = this;
    const at = this.pixelOf(event);
    const before = this.pointers.get(event.pointerId);
    const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    if (event.pointerType === "mouse") this.tell(toDegrees(map.view, ...at));
    if (!before || (press && !press.hasMoved && distance(at, press.from) <= clickSlack)) return;
    this.pointers.set(event.pointerId, at);
    if (press) press.hasMoved = true;

    const other = [...this.pointers.values()].find((pointer) => pointer !== at);
    if (other) {
      map.zoom(Math.max(distance(at, other), 1) / Math.max(distance(before, other), 1), other);
    } else if (press?.draws) {
      map.draft = this.boxOf(toDegrees(map.view, ...press.from), toDegrees(map.view, ...at));
      map.redraw();
    } else {
      map.pan(at[0] - before[0], at[1] - before[1]);
    }
  }

  /** @param {PointerEvent} event */
  up(event) {
    const { map, press } = this;
    const { draft } = map;
    this.pointers.delete(event.pointerId);
    this.press = map.draft = null;
    map.redraw();
    if (!press || event.type === "pointercancel") return;
    const start = toDegrees(map.view, ...press.from);
    const place = press.hasMoved ? draft : this.dotAt(start) ?? this.boxOf(start, start);
    if (!place) return;
    this.setDrawing(false);
    this.choose(place);
  }

  /**
   * @param {[number, number]} at Degrees.
   * @returns {?Bounds} A box around a footprint that is drawn there as a dot, which a point would miss.
   */
  dotAt([lon, lat]) {
    const { view } = this.map;
    const reach = clickSlack / view.scale;
    const isHit = (box) => isDot(view, box) && Math.hypot(wrapped(box[0] - lon), box[1] - lat) <= reach;
    const hit = this.map.products.filter((each) => this.map.shows(each)).map((p) => shapeBounds(p.shape)).find(isHit);
    if (!hit) return null;
    const [west, south, east, north] = hit;
    const margin = 10 ** -this.digits();
    return this.boxOf([west - margin, Math.max(south - margin, -90)], [east + margin, Math.min(north + margin, 90)]);
  }

  /** @param {WheelEvent} event */
  wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 40;
    this.map.zoom(2 ** (-pixels / 200), this.pixelOf(event));
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    const step = event.shiftKey ? 2 : 20;
    const action = {
      ArrowLeft: () => this.moveCursor(-step, 0),
      ArrowRight: () => this.moveCursor(step, 0),
      ArrowUp: () => this.moveCursor(0, step),
      ArrowDown: () => this.moveCursor(0, -step),
      "+": () => this.zoomAtCursor(2),
      "=": () => this.zoomAtCursor(2),
      "-": () => this.zoomAtCursor(1 / 2),
      b: () => this.setCorner(this.map.cursor),
      B: () => this.setCorner(this.map.cursor),
      Escape: () => this.setCorner(null),
      Enter: () => this.chooseAtCursor(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.moveCursor(0, 0);
    action();
  }

  /**
   * The map follows a cursor that would leave it.
   * @param {number} east Pixels.
   * @param {number} north
   */
  moveCursor(east, north) {
    const { map } = this;
    const { view } = map;
    const [lon, lat] = map.cursor ?? [view.lon, view.lat];
    map.cursor = [lon + east / view.scale, Math.max(-90, Math.min(lat + north / view.scale, 90))];
    map.draft = this.corner && this.boxOf(this.corner, map.cursor);
    const beyond = (angle, pixels) => Math.sign(angle) * Math.max(0, Math.abs(angle) - 0.45 * pixels / view.scale);
    map.moveTo({
      lon: view.lon + beyond(wrapped(map.cursor[0] - view.lon), view.width),
      lat: view.lat + beyond(map.cursor[1] - view.lat, view.height),
    });
    if (!this.corner) map.cursor[0] = wrapped(map.cursor[0]);
    this.tell(map.cursor);
    byId("map-spoken").textContent = (this.corner ? "Box to " : "") + byId("map-position").textContent;
  }

  /** @param {number} factor */
  zoomAtCursor(factor) {
    const [lon, lat] = this.map.cursor;
    this.map.moveTo({ lon, lat, scale: this.map.view.scale * factor });
  }

  /** @param {?[number, number]} corner */
  setCorner(corner) {
    this.corner = corner;
    this.moveCursor(0, 0);
  }

  chooseAtCursor() {
    const place = this.boxOf(this.corner ?? this.map.cursor, this.map.cursor);
    this.setCorner(null);
    this.choose(place);
  }

  dropCursor() {
    this.corner = this.map.cursor = this.map.draft = null;
    this.map.redraw();
  }
}
