/**
 * Each bar of a timeline is a link. This lets a click near a thin bar count, and makes all the bars one stop
 * of the Tab key, within which the arrows move.
 * @param {SVGElement} timeline
 */
function watchTimeline(timeline) {
  const bars = all("a", timeline);
  /** @param {number} chosen */
  const makeStop = (chosen) => bars.forEach((bar, i) => (bar.tabIndex = i === chosen ? 0 : -1));
  makeStop(0);

  timeline.addEventListener("keydown", (event) => {
    const at = bars.indexOf(event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: bars.length - 1 }[event.key];
    if (!bars[next] || isModified(event)) return;
    event.preventDefault();
    makeStop(next);
    bars[next].focus();
  });
  timeline.addEventListener("click", (event) => {
    if (event.target.closest("a")) return;
    const distances = bars.map((bar) => {
      const { x, width } = bar.getBoundingClientRect();
      return Math.abs(x + width / 2 - event.clientX);
    });
    location.href = bars[distances.indexOf(Math.min(...distances))].getAttribute("href");
  });
}
