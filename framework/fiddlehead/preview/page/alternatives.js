// The grid of pictures from which one of an action's results is chosen. What there is now stands in the middle.
import { $, element, paint } from "./dom.js";

let shown = null; // a token of the grid on show, so that the pictures of an earlier one are dropped

export function closeAlternatives() {
  shown = null;
  $("alternatives").hidden = true;
}

// `picture(values)` draws the scene with those values held, and `choose(values)` is called on a click; with null, for the middle.
export async function showAlternatives(alternatives, picture, choose) {
  const middle = Math.floor(alternatives.length / 2), all = alternatives.toSpliced(middle, 0, null), token = shown = {};
  const cells = all.map((values, index) => element("button", {
    className: values ? "" : "current",
    ariaLabel: values ? `Alternative ${index + (index < middle)}` : "Keep this one",
    title: values ? "Go on from this one" : "Keep this one",
    onclick: () => choose(values),
  }, element("canvas", { width: 16, height: 9 })));
  $("alternatives").style.setProperty("--columns", Math.ceil(Math.sqrt(all.length)));
  $("alternatives").replaceChildren(...cells);
  $("alternatives").hidden = false;
  for (const index of new Set([middle, ...all.keys()])) {
    const { pixels } = await picture(all[index] ?? {});
    if (shown !== token) return;
    paint(cells[index].firstChild, pixels);
  }
  $("alternatives").dataset.drawn = Number($("alternatives").dataset.drawn ?? 0) + 1;
}
