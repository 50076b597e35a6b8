// Everything here is an extra: without it, each link still leads to a page or an image.
"use strict";
(() => {
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const button = (text, onclick) => make("button", { type: "button", onclick }, text);

  // Images on another server are loaded only once the visitor has agreed.

  const agreed = new Set();
  const consentKey = (origin) => "pds3stac images " + origin;
  const originOf = (blank) => new URL(blank.dataset.image).origin;

  function allowed(origin) {
    if (origin === location.origin || agreed.has(origin)) return true;
    try {
      return localStorage.getItem(consentKey(origin)) !== null;
    } catch {
      return false; // storage is switched off
    }
  }

  function agree(origin) {
    agreed.add(origin);
    try {
      localStorage.setItem(consentKey(origin), "yes");
    } catch {
      // The answer then holds for this page only.
    }
  }

  function reveal() {
    for (const blank of document.querySelectorAll("[data-image]")) {
      if (allowed(originOf(blank))) {
        blank.replaceWith(make("img", { loading: "lazy", alt: blank.dataset.alt, src: blank.dataset.image }));
      }
    }
    const notice = document.querySelector(".consent");
    if (!notice) return;
    const hosts = new Set([...document.querySelectorAll("[data-image]")].map((blank) => new URL(blank.dataset.image).host));
    notice.hidden = hosts.size === 0;
    notice.firstChild.textContent = `The browse images are kept elsewhere, at ${[...hosts].join(", ")}.`;
  }

  document.querySelector(".consent button")?.addEventListener("click", () => {
    for (const blank of document.querySelectorAll("[data-image]")) agree(originOf(blank));
    reveal();
  });
  document.addEventListener("pds3stac:images", reveal);
  reveal();

  function replaceBroken(image) {
    if (image.matches?.(".frame img")) image.replaceWith(make("span", { className: "blank", title: image.alt }, "Image not available"));
  }
  document.addEventListener("error", (event) => replaceBroken(event.target), true);
  for (const image of document.images) {
    if (image.complete && image.currentSrc && !image.naturalWidth) replaceBroken(image);
  }

  // The gallery and the enlarged image are modal dialogs, which brings Escape and the return of focus.

  function openDialog(className, heading, link, ...content) {
    const close = button("Close", () => dialog.close());
    const dialog = make("dialog", { className }, make("header", {}, heading, link, close), ...content);
    heading.id = className + "-title";
    dialog.setAttribute("aria-labelledby", heading.id);
    dialog.onclose = () => dialog.remove();
    // Not onclick, whose result of false would keep every link in the dialog from opening.
    dialog.addEventListener("click", (event) => event.target.matches("dialog, .stage") && dialog.close());
    close.autofocus = true;
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
  }

  function openGallery(card) {
    const product = card.querySelector("h3 a");
    const link = make("a", { className: "button", href: product.href }, "Details");
    openDialog("window", make("h2", {}, product.textContent), link, card.querySelector("template").content.cloneNode(true));
    reveal();
  }

  function enlarge(first) {
    const links = [...first.closest(".gallery").querySelectorAll(".enlarge")];
    const heading = make("h2", { ariaLive: "polite" });
    const original = make("a", { className: "button" }, "Original");
    const stage = make("div", { className: "stage" });
    const position = make("span");
    let at = links.indexOf(first);

    function move(step) {
      at = (at + step + links.length) % links.length;
      const title = links[at].closest("figure").querySelector("b").textContent;
      const image = make("img", { alt: title, src: links[at].href });
      image.onload = () => image.style.setProperty("--ratio", image.naturalWidth / image.naturalHeight || 1);
      image.onerror = () => image.replaceWith("Image not available");
      stage.replaceChildren(image);
      heading.textContent = title;
      original.href = image.src;
      position.textContent = `${at + 1} of ${links.length}`;
    }

    const steps = links.length > 1 ? [button("Previous", () => move(-1)), position, button("Next", () => move(1))] : [];
    move(0);
    openDialog("viewer", heading, original, stage, make("nav", {}, ...steps)).onkeydown = (event) => {
      if (event.key === "ArrowLeft") move(-1);
      if (event.key === "ArrowRight") move(1);
    };
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a.popup, a.enlarge");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || !window.HTMLDialogElement) return;
    event.preventDefault();
    if (link.matches(".popup")) openGallery(link.closest("li"));
    else enlarge(link);
  });

  // Long ids wrap after an underscore, not in the middle of a word.

  for (const title of document.querySelectorAll("h1, .text h3 a")) {
    title.replaceChildren(...title.textContent.match(/[^_]*_*/g).flatMap((part) => [part, make("wbr")]));
  }

  // A long list gets a box to jump to any page.

  const pager = document.querySelector("main > .pager");
  if (pager?.querySelector("span")) {
    const number = make("input", { type: "number", min: 1, max: pager.dataset.pages, required: true, placeholder: "Page", ariaLabel: "Page number" });
    const onsubmit = (event) => {
      event.preventDefault();
      location.href = `page-${number.valueAsNumber}.html`;
    };
    pager.append(make("form", { onsubmit }, number, make("button", {}, "Go")));
  }
})();
