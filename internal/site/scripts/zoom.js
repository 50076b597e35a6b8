// A zoomed image is larger than its stage, which then scrolls.

/**
 * @typedef {object} Zoom
 * @property {() => void} in
 * @property {() => void} out
 * @property {() => void} reset fits the whole image
 * @property {(click: MouseEvent) => void} toggle goes between the whole image and a close look at the point clicked
 * @property {() => boolean} isOn
 */

/**
 * @param {HTMLElement} stage holds one image
 * @returns {Zoom}
 */
function zoomOf(stage) {
  const greatest = 512;
  let factor = 1;

  /**
   * @param {number} wanted
   * @param {{x: number, y: number}} [fixed] the point of the window that stays; by default the stage's centre
   */
  function zoomTo(wanted, fixed) {
    const image = stage.querySelector("img");
    if (!image) return;
    const frame = stage.getBoundingClientRect();
    const { x, y } = fixed ?? { x: frame.x + frame.width / 2, y: frame.y + frame.height / 2 };
    const before = image.getBoundingClientRect();
    factor = clamp(wanted, 1, greatest);
    stage.style.setProperty("--zoom", factor);
    stage.classList.toggle("zoomed", factor > 1);
    if (factor === 1) return;
    const after = image.getBoundingClientRect();
    const growth = after.width / before.width;
    stage.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
    stage.focus(); // The keys scroll what has the focus.
  }

  /** @returns {number} the factor at which a strip's short side fills the stage, unless it has too few pixels */
  function closeLook() {
    const image = stage.querySelector("img");
    const { width, height } = image.getBoundingClientRect();
    const filling = Math.max(stage.clientWidth / width, stage.clientHeight / height);
    return Math.max(2, Math.min(filling, 2 * image.naturalWidth / width));
  }

  return {
    in: () => zoomTo(factor * 2),
    out: () => zoomTo(factor / 2),
    reset: () => zoomTo(1),
    toggle: (click) => zoomTo(factor > 1 ? 1 : closeLook(), click),
    isOn: () => factor > 1,
  };
}
