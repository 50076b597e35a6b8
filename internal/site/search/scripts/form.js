// The form, whose fields are named after the parts of the address. A part with several members has a field for each.

/** @type {Object<string, (kind: Kind) => string[]>} What each list offers. */
const offeredValues = {
  body: (kind) => kind.targets,
  collection: (kind) => kind.collection.ids,
  mission: (kind) => kind.missions,
  instrument: (kind) => kind.instruments,
  level: (kind) => (kind.level ? [kind.level] : []),
};

const sideNames = ["west", "south", "east", "north"];

/**
 * @param {string} name
 * @returns {HTMLInputElement[]}
 */
function fieldsNamed(name) {
  return [...document.getElementsByName(name)];
}

/**
 * @param {URLSearchParams} address
 * @param {Query} query
 */
function fillForm(address, query) {
  const spread = (fields, text) => fields.forEach((field, i) => {
    const members = (text ?? "").split(",");
    field.value = i + 1 < fields.length ? members[i] ?? "" : members.slice(i).join(",");
  });
  for (const key of ["q", "from", "to", ...measureKeys]) spread(fieldsNamed(key), address.get(key));
  spread(sideNames.flatMap(fieldsNamed), address.get("box") ?? address.get("point"));
  fieldsNamed("observed")[0].checked = query.observedOnly;
  fieldsNamed("earlier")[0].checked = query.allVersions;
  byId("sort").value = query.sort;
  for (const key of Object.keys(offeredValues)) choose(fieldsNamed(key)[0], address.get(key) ?? "");
  markFaults(query.faults);
}

/**
 * Selects a value, which is added to the list if that lacks it.
 * @param {HTMLSelectElement} list
 * @param {string} value
 */
function choose(list, value) {
  const option = [...list.options].find((each) => sameName(each.value, value));
  (option ?? list.appendChild(make("option", { value }, value))).selected = true;
}

/**
 * Each list offers what the other lists leave possible.
 * @param {Index} index
 * @param {Query} query
 */
function offerChoices(index, query) {
  byId("versions").hidden = !index.kinds.some((kind) => kind.earlier);
  const titles = new Map(index.collections.map((collection) => [collection.ids[0], collection.title]));
  for (const [key, valuesOf] of Object.entries(offeredValues)) {
    const [list] = fieldsNamed(key);
    const chosen = list.value;
    const values = index.kinds.filter((kind) => allowsKind({ ...query, place: null }, kind, key)).flatMap(valuesOf);
    const options = [...new Map(values.map((value) => [value.toLowerCase(), value])).values()]
      .map((value) => make("option", { value }, (key === "collection" && titles.get(value)) || value))
      .sort((a, b) => a.textContent.localeCompare(b.textContent, "en"));
    const grouped = key === "body" ? groupBodies(index, options) : options;
    list.replaceChildren(make("option", { value: "" }, "Any"), ...grouped);
    choose(list, chosen);
  }
}

/**
 * @param {Index} index
 * @param {HTMLOptionElement[]} options
 * @returns {HTMLElement[]}
 */
function groupBodies(index, options) {
  const isMapped = (option) => index.bodies.some((body) => sameName(body.name, option.value));
  const others = options.filter((option) => !isMapped(option));
  if (others.length === 0 || others.length === options.length) return options;
  return [
    make("optgroup", { label: "With footprints" }, ...options.filter(isMapped)),
    make("optgroup", { label: "Other targets" }, ...others),
  ];
}

/**
 * @param {URLSearchParams} current The address that the form was filled from.
 * @returns {URLSearchParams} That address with what the form now says, at its first page.
 */
function readForm(current) {
  const address = new URLSearchParams(current);
  const set = (key, ...members) => {
    if (!members.some(Boolean)) address.delete(key);
    else if (!sameName(address.get(key) ?? "", members.join(",")) || key === "q") address.set(key, members.join(","));
  };
  const numbersIn = (fields) => fields.map((field) => withDecimalPoint(field.value.trim()));
  for (const key of ["q", ...Object.keys(offeredValues), "from", "to"]) set(key, fieldsNamed(key)[0].value.trim());
  for (const key of measureKeys) set(key, ...numbersIn(fieldsNamed(key)));
  const [west, south, east, north] = numbersIn(sideNames.flatMap(fieldsNamed));
  const isPoint = west && south && !east && !north;
  set("point", ...(isPoint ? [west, south] : []));
  set("box", ...(isPoint ? [] : [west, south, east, north]));
  for (const key of ["observed", "earlier"]) set(key, fieldsNamed(key)[0].checked ? "1" : "");
  set("sort", byId("sort").value);
  address.delete("page");
  return address;
}

/**
 * A phone's keypad may have only a decimal comma. Before three digits a comma could also mark thousands.
 * @param {string} text
 * @returns {string}
 */
function withDecimalPoint(text) {
  return text.replace(/^(-?\d+),(?!\d{3}\b)(\d+)/, "$1.$2");
}

/** @param {Map<string, string>} faults */
function markFaults(faults) {
  for (const group of document.querySelectorAll("[data-keys]")) {
    const keys = group.dataset.keys.split(" ").filter((key) => faults.has(key));
    const message = keys.map((key) => faults.get(key)).join(" ");
    const id = `fault-${keys[0]}`;
    group.querySelector(".fault")?.remove();
    if (message) {
      group.append(make("p", { class: "fault", id }, message));
      group.closest("details")?.setAttribute("open", "");
    }
    // A message that quotes no field's text is about them all.
    const fields = [...group.querySelectorAll("input")];
    const quoted = fields.filter((field) => message.includes(`“${field.value}”`));
    for (const field of fields) {
      const isWrong = message !== "" && (quoted.length === 0 || quoted.includes(field));
      field.setAttribute("aria-invalid", isWrong);
      if (isWrong) field.setAttribute("aria-describedby", id);
      else field.removeAttribute("aria-describedby");
    }
  }
}
