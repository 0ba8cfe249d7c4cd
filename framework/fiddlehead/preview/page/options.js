// The script's options. The server keeps their values, since it runs the script again for each change.
import { post } from "./api.js";
import { buildControl } from "./controls.js";
import { $, element } from "./dom.js";

const waiting = new Map(); // each option's newest value that has not been sent
let panel = { signature: "", controls: [] }, isSending = false;

// One change is in flight at a time, so a slow script does not fall behind a slider.
async function send(name, value, onError) {
  waiting.set(name, value ?? null);
  if (isSending) return;
  isSending = true;
  for (const [name, value] of waiting) {
    waiting.delete(name);
    await post("option", { name, value }).catch(onError);
  }
  isSending = false;
}

// The controls are built again only if the declarations have changed, so that a drag outlives the runs that it starts.
export function showOptions({ options, palettes }, onError) {
  const signature = JSON.stringify(options.map(({ value, held, ...declaration }) => declaration));
  if (signature !== panel.signature) {
    const build = (option) => buildControl(option, (value) => send(option.name, value, onError), { palettes }, "option");
    panel = { signature, controls: options.map(build) };
    $("options").replaceChildren(element("h2", {}, "Options"), ...panel.controls.map((control) => control.row));
    $("options").hidden = !options.length;
  }
  options.forEach((option, index) => panel.controls[index].show(option, option.held));
}
