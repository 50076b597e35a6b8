/**
 * Gives the pager of a long list a box to jump to any page.
 * @param {HTMLElement} pager
 */
function addJumpBox(pager) {
  const number = make("input", {
    type: "number", min: 1, max: pager.dataset.pages, required: true, placeholder: "Page", ariaLabel: "Page number",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    location.href = pager.querySelector("a").href.replace(/\d+\.html$/, `${number.valueAsNumber}.html`);
  };
  pager.append(make("form", { onsubmit }, number, make("button", {}, "Go")));
}
