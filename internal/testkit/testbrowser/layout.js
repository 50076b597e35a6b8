// Lists what is wrong with the layout of the page, as lines of text.
(async () => {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const describe = (each) => `${each.parentElement.closest("[class]")?.classList[0]} ${each.localName}`;
  const faults = new Set();
  const report = (kind, element, text) => faults.add(`${kind}: ${describe(element)}: ${text.trim().slice(0, 40)}`);

  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.add("sideways overflow");

  await Promise.all(all("img").map((image) => {
    image.loading = "eager";
    return image.decode().catch(() => report("broken image", image, image.src));
  }));
  all(".blank[title]").forEach((blank) => report("broken image", blank, blank.title));

  /** @type {{element: Element, text: string, box: DOMRect}[]} Each line of text that is meant to be seen. */
  const lines = [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { parentElement: element, data: text } = texts.currentNode;
    if (!text.trim() || !element.checkVisibility() || element.closest(".skip, .unseen, .base, option")) continue;
    const range = new Range();
    range.selectNodeContents(texts.currentNode);
    let cutter = element;
    while (cutter !== document.body && getComputedStyle(cutter).overflow === "visible") cutter = cutter.parentElement;
    const [limits, style] = [cutter.getBoundingClientRect(), getComputedStyle(cutter)];
    const isCutOnPurpose = style.overflowX === "auto" || style.textOverflow === "ellipsis" ||
      style.webkitLineClamp !== "none";
    for (const box of range.getClientRects()) {
      const isWithin = box.left > limits.left - 1 && box.right < limits.right + 1 &&
        box.top > limits.top - 2 && box.bottom < limits.bottom + 2;
      if (isWithin) lines.push({ element, text, box });
      else if (!isCutOnPurpose) report("clipped text", element, text);
    }
  }
  lines.sort((a, b) => a.box.top - b.box.top);
  lines.forEach((a, i) => {
    for (let j = i + 1; j < lines.length && lines[j].box.top < a.box.bottom - a.box.height / 4; j++) {
      const b = lines[j];
      const shared = Math.min(a.box.right, b.box.right) - Math.max(a.box.left, b.box.left);
      if (shared > 1 && a.element !== b.element) {
        report("overlapping text", a.element, `${a.text} / ${b.text}`);
      }
    }
  });

  // A finger needs 24 pixels each way. Links within a sentence or a drawing are excused.
  const targets = matchMedia("(pointer: coarse)").matches ? all("a[href], button, input, select, summary") : [];
  for (const target of targets.filter((each) => !each.closest("svg, .prose, .lead, .notice, .skip"))) {
    const { width, height } = (target.closest("label, .shelves > li") ?? target).getBoundingClientRect();
    if (Math.min(width, height) < 24) report("tiny target", target, target.textContent);
  }
  return [...faults];
})()
