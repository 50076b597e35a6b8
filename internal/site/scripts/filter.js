// The filter over a page's collections. Its choices are in the address, so Back, Reload and sharing keep them.

/** @param {HTMLFormElement} form */
function watchFilter(form) {
  const fields = all("[name]", form);
  const groups = all(".group", form.parentElement);
  const isOpenAtFirst = groups.map((group) => group.open);

  /** @returns {URLSearchParams} */
  const choices = () => new URLSearchParams(fields.filter((f) => f.value).map((f) => [f.name, f.value]));

  function apply() {
    const chosen = choices();
    const tiles = all("[data-terms]", form.parentElement);
    tiles.forEach((tile) => (tile.hidden = !isWanted(tile, chosen)));
    for (const part of all(".group, .mission", form.parentElement)) {
      part.hidden = shownIn(part) === 0;
    }
    groups.forEach((group, i) => {
      group.open = chosen.size > 0 || isOpenAtFirst[i];
      group.querySelector(".size").textContent = collections(shownIn(group));
    });
    const summary = `${shownIn(form.parentElement)} of ${collections(tiles.length)}`;
    form.querySelector("[role=status]").textContent = chosen.size > 0 ? summary : "";
  }

  const address = new URLSearchParams(location.search);
  fields.forEach((field) => (field.value = address.get(field.name) ?? ""));
  form.hidden = false;
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    apply();
    history.replaceState(history.state, "", Object.assign(new URL(location.href), { search: choices() }));
  };
  apply();
  rememberOpenGroups(groups);
}

/**
 * Keeps the open groups in the history, so that Back from a collection finds them open.
 * @param {HTMLDetailsElement[]} groups
 */
function rememberOpenGroups(groups) {
  history.state?.groups?.forEach((isOpen, i) => groups[i]?.toggleAttribute("open", isOpen));
  groups[0]?.parentElement.addEventListener("click", (event) => {
    if (!event.target.closest("a")) return;
    history.replaceState({ ...history.state, groups: groups.map((group) => group.open) }, "");
  });
}

/**
 * @param {HTMLElement} tile
 * @param {URLSearchParams} chosen
 * @returns {boolean}
 */
function isWanted(tile, chosen) {
  /** @type {{body: ?string[], mission: ?string[], id: string[]}} */
  const terms = JSON.parse(tile.dataset.terms);
  const text = [tile.textContent, ...Object.values(terms).flat()].join(" ").toLowerCase();
  const words = (chosen.get("words") ?? "").toLowerCase().split(/\s+/);
  const fits = (name) => !chosen.has(name) || (terms[name] ?? []).includes(chosen.get(name));
  return fits("body") && fits("mission") && words.every((word) => text.includes(word));
}

/**
 * @param {HTMLElement} part
 * @returns {number}
 */
function shownIn(part) {
  return all("[data-terms]:not([hidden])", part).length;
}

/**
 * @param {number} count
 * @returns {string}
 */
function collections(count) {
  return count === 1 ? "1 collection" : `${count} collections`;
}
