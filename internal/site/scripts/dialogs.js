// The gallery and the enlarged image are modal dialogs. Each has an entry in the browser's history, and the page
// shows what the current entry says. So Back closes one, and Forward and Reload bring it back.

/**
 * @typedef {object} Opened
 * @property {string} [gallery] the id of the card whose gallery is open
 * @property {number} [image] the position in its gallery of the enlarged image
 */

/** @returns {Opened} */
function opened() {
  return history.state?.opened ?? {};
}

function watchDialogs() {
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a.popup, a.enlarge");
    if (!link || isModified(event)) return;
    event.preventDefault();
    const next = link.matches(".popup") ? { gallery: link.closest("li").id } : { image: enlargeable().indexOf(link) };
    history.pushState({ opened: { ...opened(), ...next } }, "");
    showOpened();
  });
  addEventListener("popstate", showOpened);
  showOpened();
}

/** @returns {HTMLElement[]} the images of the gallery in view */
function enlargeable() {
  return all(".enlarge", document.querySelector("dialog.window") ?? document);
}

function showOpened() {
  const { gallery, image } = opened();
  if (image === undefined) dismiss(document.querySelector("dialog.viewer"));
  if (gallery === undefined) dismiss(document.querySelector("dialog.window"));

  const card = document.getElementById(gallery);
  if (card && !document.querySelector("dialog.window")) openGallery(card);
  if (enlargeable()[image] && !document.querySelector("dialog.viewer")) {
    const onStep = (at) => history.replaceState({ opened: { gallery, image: at } }, "");
    openViewer(enlargeable(), image, onStep);
  }
}

/**
 * Closes a dialog whose entry in the history has been left.
 * @param {HTMLDialogElement|null} dialog
 */
function dismiss(dialog) {
  if (!dialog) return;
  dialog.onclose = null;
  dialog.close();
  dialog.remove();
}

/**
 * @param {string} className
 * @param {HTMLElement} heading
 * @param {HTMLElement} link
 * @param {...Node} content
 * @returns {HTMLDialogElement}
 */
function openDialog(className, heading, link, ...content) {
  const close = button("Close", () => dialog.close(), { autofocus: true });
  const dialog = make("dialog", { className }, make("header", {}, heading, link, close), ...content);
  heading.id = `${className}-title`;
  dialog.setAttribute("aria-labelledby", heading.id);
  dialog.onclose = () => history.back();
  // Not onclick, whose result of false would keep every link in the dialog from opening.
  dialog.addEventListener("click", (event) => event.target.matches("dialog, .stage") && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @param {HTMLElement} card */
function openGallery(card) {
  const product = card.querySelector("h3 a");
  const details = make("a", { className: "button", href: product.href }, "Details");
  const gallery = card.querySelector("template").content.cloneNode(true);
  openDialog("window", make("h2", {}, product.textContent), details, gallery);
  revealImages();
}
