// Everything that the scripts do is an extra: without them, each link still leads to a page or an image.

function start() {
  watchImages();
  watchDialogs();
  wrapLongIds();
  all("main > .pager:has(span)").forEach(addJumpBox);
  all("form.filter").forEach(watchFilter);
  all(".bodies").forEach(addBodyChooser);
  all("figure[data-window]").forEach(watchMap);
  all(".base").forEach(watchBasePicture);
  all("figure.timeline > svg").forEach(watchTimeline);
}

/** Lets long ids wrap after an underscore, and not in the middle of a word. */
function wrapLongIds() {
  for (const title of all("h1, .text h3 a")) {
    title.replaceChildren(...title.textContent.match(/[^_]*_*/g).flatMap((part) => [part, make("wbr")]));
  }
}
