// One control for each kind of parameter. A builder returns its elements and a function that shows a value;
// and perhaps one to call when the node's other values have changed.
import { element } from "./dom.js";
import { buildPad } from "./pad.js";

const short = (value) => Number.isInteger(value) ? value : Number(value.toPrecision(4));
const compact = (value) => Math.abs(value) < 1e7 ? short(value) : value.toExponential().replace("+", "");
const gradient = (stops) => `linear-gradient(90deg, ${stops.join(",")})`;

function field(set, className = "") {
  const input = element("input", { type: "text", className, placeholder: "none", spellcheck: false });
  input.onchange = () => set(input.value);
  const show = (text) => { if (document.activeElement !== input) input.value = text ?? ""; };
  return [input, show];
}

// A declared range is a limit, and often far wider than is useful, so a slider covers the part near the value.
function span(control) {
  const low = control.ge ?? control.gt ?? -Infinity, high = control.le ?? control.lt ?? Infinity;
  const now = typeof control.value === "number" ? control.value : null;
  if (control.tween === "geometric") return [Math.max(low, (now ?? 1) / 300), Math.min(high, now ? now * 30 : 1e8)];
  if (control.name === "rotation") return [Math.min(-180, now), Math.max(180, now)];
  const reach = Math.max(2.5 * Math.abs(now ?? 0), now ? 1 : high - low <= 100 ? high - low : 20);
  return [Math.max(low, now > 0 ? 0 : -reach), Math.min(high, Math.max(reach, low + reach))];
}

function slider(control, set) {
  const [low, high] = span(control), log = control.tween === "geometric" && low > 0;
  const [warp, unwarp] = log ? [Math.log, Math.exp] : [Number, Number];
  const range = element("input", { type: "range", min: 0, max: 1000, ariaLabel: control.name });
  const [input, showText] = field((text) => set(text || null));
  range.oninput = () => {
    const open = Math.min(Math.max(range.value, "gt" in control), 1000 - ("lt" in control));
    const value = Math.min(high, Math.max(low, unwarp(warp(low) + (warp(high) - warp(low)) * open / 1000)));
    set(control.kind === "integer" ? Math.round(value) : short(value));
  };
  return [[range, input], (value) => {
    const plain = typeof value === "number";
    showText(plain ? compact(value) : value && JSON.stringify(value).replaceAll('"', ""));
    if (!range.matches(":active")) range.value = plain ? 1000 * (warp(value) - warp(low)) / (warp(high) - warp(low)) : 0;
  }];
}

function pad(control, set, { backdrop }) {
  const { area, show, redraw } = buildPad(control, set, (view) => backdrop(control.name, view));
  const [input, showText] = field((text) => set(text || null), "wide");
  const digits = (part) => Number(part.toPrecision(12));
  return [[input, area], (value) => {
    showText(value && `${digits(value[0])}${value[1] < 0 ? "" : "+"}${digits(value[1])}i`);
    show(value);
  }, redraw];
}

const builders = {
  number: slider,
  integer: slider,
  complex: pad,
  seed(control, set) {
    const button = element("button", { onclick: () => set(Math.floor(Math.random() * 1e6)) }, "New seed");
    const [input, show] = field(set);
    return [[button, input], show];
  },
  switch(control, set) {
    const box = element("input", { type: "checkbox", className: "wide", onchange: () => set(box.checked) });
    return [[box], (value) => { box.checked = value; }];
  },
  choice(control, set) {
    const choices = control.optional ? [null, ...control.choices] : control.choices;
    const select = element("select", { className: "wide" }, ...choices.map((name) => element("option", {}, `${name ?? "none"}`)));
    select.onchange = () => set(choices[select.selectedIndex]);
    return [[select], (value) => { select.selectedIndex = choices.indexOf(value); }];
  },
  color(control, set) {
    const picker = element("input", { type: "color", ariaLabel: control.name, oninput: () => set(picker.value) });
    const [input, showText] = field((text) => set(text || null));
    return [[picker, input], (value) => { showText(value); picker.value = (value ?? "#000000").slice(0, 7); }];
  },
  palette(control, set, { palettes }) {
    const ramp = element("div", { className: "ramp wide" }), swatches = element("div", { className: "swatches wide" });
    for (const [name, stops] of Object.entries(palettes)) {
      swatches.append(element("button", { title: name, ariaLabel: name, onclick: () => set(name) }));
      swatches.lastChild.style.background = gradient(stops);
    }
    return [[ramp, swatches], (value) => { ramp.style.background = value ? gradient(value.stops) : ""; }];
  },
  text(control, set) {
    const [input, show] = field(set, "wide");
    return [[input], show];
  },
  list(control, set) {
    const [input, show] = field((text) => set(text || (control.optional ? null : [])), "wide");
    const rounded = (_, item) => typeof item === "number" ? Number(item.toPrecision(6)) : item;
    return [[input], (value) => show(value && JSON.stringify(value, rounded).slice(1, -1))];
  },
};

// `set(value)` holds a value against the timeline, and `set(undefined)` lets it go.
export function buildControl(control, set, sources, prefix = "control") {
  const [parts, show, redraw] = builders[control.kind](control, set, sources);
  parts[0].id = `${prefix}-${control.name}`;
  const label = element("label", { htmlFor: parts[0].id, title: control.doc ?? control.name });
  label.append(...control.name.split(/(?<=_)/).flatMap((part) => [part, element("wbr")]));
  const undo = element("button", { className: "undo", title: "Back to the scene's value", onclick: () => set(undefined) }, "↺");
  const row = element("div", { className: "control" }, label, ...parts, undo);
  row.dataset.name = control.name;
  return {
    row,
    redraw,
    show({ value, applies }, held) {
      row.hidden = !applies && !held;
      row.classList.toggle("held", held);
      row.classList.toggle("unset", value === null);
      show(value);
    },
  };
}
