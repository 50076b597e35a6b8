/**
 * Turns a stack of bodies' panels into a row of buttons over one panel.
 * @param {HTMLElement} section
 */
function addBodyChooser(section) {
  const panels = all(".body", section);
  if (panels.length < 2) return;
  const buttons = panels.map((panel, i) => button(panel.querySelector("b").textContent, () => {
    choose(i);
    history.replaceState({ ...history.state, body: i }, "");
  }));

  /** @param {number} chosen */
  function choose(chosen) {
    panels.forEach((panel, i) => {
      panel.open = true;
      panel.hidden = i !== chosen;
      buttons[i].ariaPressed = String(i === chosen);
    });
  }

  panels[0].before(make("div", { className: "chooser", role: "group", ariaLabel: "Body" }, ...buttons));
  choose(clamp(history.state?.body ?? 0, 0, panels.length - 1));
}
