// Adds the server's own ways into the catalogue to the bar at the top of a page.
"use strict";
for (const [text, route] of [["PDAP form", "pdap/metadata?RETURN_TYPE=HTML"], ["STAC API", "stac/api.html"]]) {
  const link = document.createElement("a");
  link.textContent = text;
  link.href = `${document.documentElement.dataset.site}../${route}`;
  document.querySelector(".bar .ways").append(link);
}
