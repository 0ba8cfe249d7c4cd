// The list of nodes. Each group is followed by its members, and can be folded.
import { $, element } from "./dom.js";

let outline = [], rows = [], marked = null;
const folded = new Set();

const groupOf = (index) => outline.findLastIndex((node, other) => other < index && node.depth < outline[index].depth);

function showFolds() {
  let hiddenBelow = Infinity;
  outline.forEach(({ depth }, index) => {
    rows[index].hidden = depth > hiddenBelow;
    if (!rows[index].hidden) hiddenBelow = folded.has(index) ? depth : Infinity;
    if (rows[index].ariaExpanded) rows[index].ariaExpanded = `${!folded.has(index)}`;
  });
}

export function buildTree(nodes, select) {
  outline = nodes;
  rows = nodes.map((node, index) => {
    const fold = element("i"), title = element("span", {}, node.title);
    const row = element("button", { title: node.label, role: "treeitem", ariaLevel: node.depth + 1 }, fold, title);
    row.append(element("small", {}, node.detail));
    row.style.setProperty("--depth", node.depth);
    row.onclick = () => select(index);
    if (nodes[index + 1]?.depth > node.depth) {
      row.ariaExpanded = "true";
      fold.onclick = (event) => {
        event.stopPropagation();
        if (!folded.delete(index)) folded.add(index);
        showFolds();
      };
    } else folded.delete(index);
    return row;
  });
  $("nodes").replaceChildren(...rows);
  showFolds();
}

export function markTree(nodes, selected) {
  rows.forEach((row, index) => {
    row.classList.toggle("away", !nodes[index]?.shown && !nodes[index]?.playing);
    row.ariaSelected = `${index === selected}`;
  });
  if (selected === marked || !rows[selected]) return;
  marked = selected;
  for (let group = groupOf(selected); group >= 0; group = groupOf(group)) folded.delete(group);
  showFolds();
  rows[selected].scrollIntoView({ block: "nearest" });
}
