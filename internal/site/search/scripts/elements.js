// Making elements and text. Whatever comes from the catalogue or the address enters a page as a text node.

/**
 * @param {string} tag
 * @param {Object<string, string|number|boolean|Function>} attributes False leaves one out. A function is a listener.
 * @param {...(Node|string|false)} children
 * @returns {HTMLElement}
 */
function make(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * Is make for SVG.
 * @param {string} tag
 * @param {Object<string, string|number|boolean|Function>} attributes
 * @param {...(Node|string|false)} children
 * @returns {SVGElement}
 */
function draw(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Object<string, string|number|boolean|Function>} attributes
 * @param {Array<Node|string|false>} children
 * @returns {E}
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return document.getElementById(id);
}

/**
 * @param {string} url
 * @returns {boolean} Whether it is on the page's own server, or like the page on disk.
 */
function isOwn(url) {
  return url.startsWith(`${location.protocol}//${location.host}/`);
}

/**
 * @param {string} url
 * @returns {boolean} Whether a link may lead there.
 */
function isLinkable(url) {
  return isOwn(url) || /^(https?|ftp):/.test(url);
}

/**
 * An image on another server is a placeholder, which the site's own script fills once the visitor has agreed.
 * @param {string} url
 * @param {string} alt
 * @returns {HTMLElement}
 */
function image(url, alt) {
  if (isOwn(url)) return make("img", { loading: "lazy", src: url, alt });
  if (!/^https?:/.test(url)) return make("span", { class: "blank" }, "Image not available");
  return make("span", { class: "blank", "data-image": url, "data-alt": alt }, `Image on ${new URL(url).host}`);
}

/** Tells the site's own script that there may be new placeholders. */
function announceImages() {
  document.dispatchEvent(new Event("pds3stac:images"));
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {number} angle
 * @param {number} digits
 * @returns {string}
 */
function longitudeText(angle, digits) {
  const east = Number(wrapped(angle).toFixed(digits));
  return `${Math.abs(east)}°${east % 180 === 0 ? "" : east > 0 ? " E" : " W"}`;
}

/**
 * @param {number} angle
 * @param {number} digits
 * @returns {string}
 */
function latitudeText(angle, digits) {
  const north = Number(angle.toFixed(digits));
  return `${Math.abs(north)}°${north === 0 ? "" : north > 0 ? " N" : " S"}`;
}

/**
 * @param {number} time Unix milliseconds.
 * @returns {string} The time to the second, or the day if it starts or ends one.
 */
function timeText(time) {
  return new Date(time).toISOString().replace(/T(00:00:00.000|23:59:59.999)Z/, "").replace("T", " ").slice(0, 19);
}
