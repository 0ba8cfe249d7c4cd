// The controls that a generator offers for parts of its parameters, folded away under their headings.
import { buildControl } from "./controls.js";
import { $, element } from "./dom.js";

let signature = "", built = [];
const opened = new Set();

// `edit(part, value)` is called with each change.
export function showParts(parts, edit) {
  const names = JSON.stringify(parts.map(({ group, name, choices }) => [group, name, choices]));
  if (names !== signature) {
    signature = names;
    built = parts.map((part, index) => buildControl(part, (value) => edit(part, value), {}, `part-${index}`));
    $("parts").replaceChildren(...[...new Set(parts.map((part) => part.group))].flatMap((group) => {
      const rows = built.filter((_, index) => parts[index].group === group).map((control) => control.row);
      const ontoggle = ({ target }) => target.open ? opened.add(group) : opened.delete(group);
      return group ? element("details", { open: opened.has(group), ontoggle }, element("summary", {}, group), ...rows) : rows;
    }));
  }
  parts.forEach((part, index) => built[index].show(part, false));
}
