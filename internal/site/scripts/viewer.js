// The viewer shows one image of a gallery as large as the window, and steps to the others.

/**
 * @param {HTMLAnchorElement[]} links the gallery's images
 * @param {number} first the position of the one to show
 * @param {(at: number) => void} onStep
 */
function openViewer(links, first, onStep) {
  const heading = make("h2", { ariaLive: "polite" });
  const original = make("a", { className: "button" }, "Original");
  const stage = make("div", { className: "stage", tabIndex: 0, role: "group", ariaLabel: "Image" });
  const position = make("span");
  const zoom = zoomOf(stage);
  let at = first;

  function show() {
    const title = links[at].closest("figure").querySelector("b").textContent;
    const image = make("img", { alt: title, src: links[at].href, draggable: false, onclick: zoom.toggle });
    image.onload = () => image.style.setProperty("--ratio", image.naturalWidth / image.naturalHeight || 1);
    image.onerror = () => image.replaceWith("Image not available");
    stage.replaceChildren(image);
    zoom.reset();
    heading.textContent = title;
    original.href = image.src;
    position.textContent = `${at + 1} of ${links.length}`;
  }

  /** @param {number} by */
  function step(by) {
    at = (at + by + links.length) % links.length;
    show();
    onStep(at);
  }

  show();
  const steps = links.length > 1 ? [button("Previous", () => step(-1)), position, button("Next", () => step(1))] : [];
  const zoomOut = button("−", zoom.out, { className: "zoom-out", ariaLabel: "Zoom out" });
  const zoomIn = button("+", zoom.in, { className: "zoom-in", ariaLabel: "Zoom in" });
  const dialog = openDialog("viewer", heading, original, stage, make("nav", {}, ...steps, zoomOut, zoomIn));
  dialog.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // The arrows scroll a zoomed image.
    const arrows = zoom.isOn() ? {} : { ArrowLeft: () => step(-1), ArrowRight: () => step(1) };
    ({ ...arrows, "+": zoom.in, "=": zoom.in, "-": zoom.out, 0: zoom.reset })[event.key]?.();
  });
  watchSwipes(stage, () => !zoom.isOn(), step);
}

/**
 * Reports 1 for a swipe to the left, and -1 for one to the right.
 * @param {HTMLElement} element
 * @param {() => boolean} isWanted
 * @param {(by: number) => void} onSwipe
 */
function watchSwipes(element, isWanted, onSwipe) {
  const shortest = 50; // pixels
  /** @type {Touch|null} */
  let first = null;
  element.addEventListener("touchstart", (event) => {
    first = event.touches.length === 1 && visualViewport.scale <= 1 && isWanted() ? event.touches[0] : null;
  }, { passive: true });
  // Left to itself, the browser would start a fling, and take the next tap for its end.
  element.addEventListener("touchmove", (event) => first && event.preventDefault(), { passive: false });
  element.addEventListener("touchend", (event) => {
    if (!first) return;
    const across = event.changedTouches[0].clientX - first.clientX;
    const down = event.changedTouches[0].clientY - first.clientY;
    if (Math.abs(across) > Math.max(shortest, Math.abs(down))) onSwipe(-Math.sign(across));
  });
}
