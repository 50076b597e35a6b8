// A body's base picture is equirectangular, from 180°W to 180°E. It is painted on a canvas under each map.

/** @param {HTMLElement} holder has the picture, or will have it once the visitor agrees */
function watchBasePicture(holder) {
  const paint = () => paintBase(holder.closest("figure"), holder.querySelector("img"));
  holder.addEventListener("load", paint, true);
  if (holder.querySelector("img")?.naturalWidth) paint();
}

/**
 * @param {HTMLElement} figure
 * @param {HTMLImageElement} picture
 */
function paintBase(figure, picture) {
  const view = viewOf(figure);
  const canvas = make("canvas", view.pole ? { width: 720, height: 720 } : { width: 1800, height: 900 });
  (view.pole ? paintPolar : paintFlat)(canvas.getContext("2d"), view, picture);
  figure.querySelector("canvas")?.remove();
  figure.querySelector(".surface").prepend(canvas);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {View} view
 * @param {HTMLImageElement} picture
 */
function paintFlat(pen, view, picture) {
  pen.scale(pen.canvas.width / (view.east - view.west), pen.canvas.height / (view.north - view.south));
  for (const edge of [-540, -180, 180]) {
    pen.drawImage(picture, edge - view.west, view.north - 90, 360, 180);
  }
}

/**
 * Lays each degree of longitude in its own wedge.
 * @param {CanvasRenderingContext2D} pen
 * @param {View} view
 * @param {HTMLImageElement} picture
 */
function paintPolar(pen, view, picture) {
  const [centre, radius, degree] = [pen.canvas.width / 2, pen.canvas.width * polarRim, Math.PI / 180];
  const column = picture.naturalWidth / 360;
  const rows = picture.naturalHeight * (view.north - view.south) / 180;
  const top = view.pole > 0 ? 0 : picture.naturalHeight - rows;
  const half = radius * degree; // twice what is needed, so that wedges overlap and show no seam
  for (let i = 0; i < 360; i++) {
    pen.save();
    pen.translate(centre, centre);
    pen.rotate(-view.pole * (i - 179.5) * degree);
    pen.beginPath();
    pen.moveTo(0, 0);
    pen.lineTo(-half, view.pole * radius);
    pen.lineTo(half, view.pole * radius);
    pen.clip();
    pen.drawImage(picture, i * column, top, column, rows, -half, view.pole > 0 ? 0 : -radius, 2 * half, radius);
    pen.restore();
  }
}
