// A complex number's pad: a piece of the plane to point in, perhaps with a picture behind it.
import { element, onDrag, paint, rounded } from "./dom.js";

const ZOOM_STEP = 4;
const LEAST_HEIGHT = 1e-11;

// `backdrop(view)` fetches the picture of a view, which is x, y and a height; or for null, of the whole.
export function buildPad(control, set, backdrop) {
  const dot = element("i"), picture = element("canvas", { width: 3, height: 2 });
  const area = element("div", { className: `pad ${control.backdrop ? "full" : "wide"}` }, picture, dot);
  let home = [0, 0, Math.max(3, 2.6 * Math.hypot(...(control.value ?? [0, 0])))], view = home;
  let value = null, zoomed = null, asked = 0;

  function showDot() {
    dot.hidden = !value;
    if (!value) return;
    dot.style.left = `calc(50% + ${100 * (value[0] - view[0]) / view[2]}cqh)`;
    dot.style.top = `${50 - 100 * (value[1] - view[1]) / view[2]}%`;
  }

  async function redraw() {
    if (control.backdrop) {
      const ticket = ++asked, drawn = await backdrop(zoomed);
      if (!drawn || ticket !== asked) return;
      paint(picture, drawn.pixels);
      view = drawn.view;
      if (!zoomed) home = view;
    } else view = zoomed ?? home;
    area.dataset.view = view.join(" ");
    showDot();
  }

  const zoomButton = (text, ariaLabel, factor) => element("button", {
    ariaLabel,
    onclick() {
      const height = Math.max(LEAST_HEIGHT, (zoomed ?? home)[2] * factor);
      zoomed = height < 0.99 * home[2] ? [...(value ?? view.slice(0, 2)), height] : null;
      redraw();
    },
  }, text);
  area.append(element("span", {}, zoomButton("+", "Zoom in", 1 / ZOOM_STEP), zoomButton("−", "Zoom out", ZOOM_STEP)));

  function move(event) {
    const box = area.getBoundingClientRect(), unit = view[2] / box.height;
    const [across, up] = [event.clientX - box.left - box.width / 2, box.top + box.height / 2 - event.clientY];
    set([rounded(view[0] + across * unit, unit / 2), rounded(view[1] + up * unit, unit / 2)]);
  }
  onDrag(area, (down) => {
    if (down.target.closest("button")) return null;
    move(down);
    return { move };
  });

  return { area, redraw, show(shown) { value = shown; showDot(); } };
}
