// An image on another server is loaded only once the visitor has agreed, and one that fails is replaced by words.

/** @type {Set<string>} */
const agreedOrigins = new Set();

function watchImages() {
  document.querySelector(".consent button")?.addEventListener("click", () => {
    all("[data-image]").forEach((blank) => agree(addressOf(blank).origin));
    revealImages();
  });
  document.addEventListener("pds3stac:images", revealImages); // The search has added placeholders.
  revealImages();

  document.addEventListener("error", (event) => replaceBroken(event.target), true);
  all("img").filter((image) => image.complete && image.currentSrc && !image.naturalWidth).forEach(replaceBroken);
}

/**
 * @param {HTMLElement} blank
 * @returns {URL}
 */
function addressOf(blank) {
  return new URL(blank.dataset.image);
}

/**
 * @param {string} origin
 * @returns {boolean}
 */
function isAllowed(origin) {
  if (origin === location.origin || agreedOrigins.has(origin)) return true;
  try {
    return localStorage.getItem(`pds3stac images ${origin}`) !== null;
  } catch {
    return false; // Storage is switched off.
  }
}

/** @param {string} origin */
function agree(origin) {
  agreedOrigins.add(origin);
  try {
    localStorage.setItem(`pds3stac images ${origin}`, "yes");
  } catch {
    // The answer then holds for this page only.
  }
}

/** Loads the images that are allowed, and names the hosts of the others. */
function revealImages() {
  for (const blank of all("[data-image]")) {
    if (isAllowed(addressOf(blank).origin)) {
      blank.replaceWith(make("img", { loading: "lazy", alt: blank.dataset.alt, src: blank.dataset.image }));
    }
  }
  const notice = document.querySelector(".consent");
  if (!notice) return;
  const hosts = new Set(all("[data-image]").map((blank) => addressOf(blank).host));
  notice.hidden = hosts.size === 0;
  notice.firstChild.textContent = `The images are kept elsewhere, at ${[...hosts].join(", ")}.`;
}

/** @param {EventTarget} image */
function replaceBroken(image) {
  if (image.matches?.(".frame img")) {
    image.replaceWith(make("span", { className: "blank", title: image.alt }, "Image not available"));
  }
}
