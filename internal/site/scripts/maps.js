// A click on a map opens the search for that place, and one on a product's own line or dot opens that product.
// With the keyboard, the arrows move a sight and Enter opens the search.

/** How far a search reaches from the point chosen, in pixels. It covers a dot, and the error of a finger. */
const reach = 8;

/** How far from a line a click may miss it, in pixels. */
const slack = 2;

/**
 * @param {MouseEvent} event
 * @returns {?string} The page of the product whose line or dot was hit, unless that of another was too.
 */
function productAt({ clientX, clientY }) {
  const misses = [[0, 0], [-slack, 0], [slack, 0], [0, -slack], [0, slack]];
  const hit = misses.flatMap(([across, down]) => document.elementsFromPoint(clientX + across, clientY + down));
  const lines = hit.filter((element) => element.matches(".surface a :is(.edge, .dot)"));
  const pages = new Set(lines.map((line) => line.closest("a").getAttribute("href")));
  return pages.size === 1 ? [...pages][0] : null;
}

/** @param {HTMLElement} figure */
function watchMap(figure) {
  const drawing = figure.querySelector("svg");
  const sight = make("span", { className: "sight" });
  let [x, y] = [0.5, 0.5];

  function search() {
    const view = viewOf(figure);
    const places = clamp(Math.ceil(3.5 - Math.log10(view.north - view.south)), 1, 7);
    const box = boxAround(view, x, y, reach / drawing.getBoundingClientRect().width);
    const address = new URL(figure.querySelector("figcaption a").href);
    address.searchParams.set("box", box.map((side) => Number(side.toFixed(places))).join());
    location.href = address.href.replaceAll("%2C", ",");
  }

  function aim() {
    sight.style.left = `${100 * x}%`;
    sight.style.top = `${100 * y}%`;
  }

  const ariaLabel = "Search a place on this map. The arrow keys move the sight, and Enter searches there.";
  const surface = make("div", { className: "surface", tabIndex: 0, role: "application", ariaLabel });
  drawing.replaceWith(surface);
  surface.append(drawing, sight);
  aim();

  surface.addEventListener("click", (event) => {
    if (isModified(event)) return; // A footprint's own link then opens its product.
    event.preventDefault();
    const product = productAt(event);
    if (product) {
      location.href = product;
      return;
    }
    const frame = drawing.getBoundingClientRect();
    [x, y] = [(event.clientX - frame.x) / frame.width, (event.clientY - frame.y) / frame.height];
    aim();
    search();
  });
  surface.addEventListener("keydown", (event) => {
    if (event.key === "Enter") search();
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!way || event.altKey) return;
    event.preventDefault();
    const frame = drawing.getBoundingClientRect();
    const pixels = reach * (event.shiftKey ? 8 : 2);
    x = clamp(x + way[0] * pixels / frame.width, 0, 1);
    y = clamp(y + way[1] * pixels / frame.height, 0, 1);
    aim();
  });
}
