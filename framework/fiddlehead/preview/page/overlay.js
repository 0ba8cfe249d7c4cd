// What lies over the picture: the selected node's box, and its handles.
import { $, onDrag, rounded, shape } from "./dom.js";

const COLORS = ["#ff6b81", "#ffc857", "#6fe08a", "#5cc8ff", "#c79bff", "#ff9f5a", "#5ff0d8", "#ff8de1"];
const CORNER_RADIUS = 5.5, LINE_HEIGHT = 15; // pixels

let node = null, showsBox = false;
let dragging = null; // the handle under the pointer, which is ahead of what the server has said

// From the generator's coordinates to the overlay's pixels.
function toPixels() {
  const [a, b, c, d, e, f] = node.matrix, { width, height } = $("overlay").getBoundingClientRect();
  return new DOMMatrix([a * width, c * height, b * width, d * height, e * width, f * height]);
}

const placed = (points, matrix) => points.map(([x, y]) => matrix.transformPoint({ x, y }));
const listed = (points) => points.map(({ x, y }) => `${x},${y}`).join(" ");
const area = (points) => Math.abs(points.reduce((sum, { x, y }, index) => {
  const next = points[(index + 1) % points.length];
  return sum + x * next.y - y * next.x;
}, 0));
const mean = (points, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;

export function drawOverlay() {
  if (!node?.matrix) return $("overlay").replaceChildren();
  const matrix = toPixels(), bodies = [], corners = [], labels = [], spots = [];
  node.handles.forEach((handle, index) => {
    const points = placed(index === dragging?.index ? dragging.points : handle.points, matrix);
    const own = { color: COLORS[index % COLORS.length], "data-handle": index };
    if (points.length > 1) bodies.unshift({ area: area(points), made: shape("polygon", { ...own, points: listed(points) }) });
    corners.unshift(...points.map(({ x, y }, corner) => shape("circle", { ...own, cx: x, cy: y, r: CORNER_RADIUS, "data-corner": corner })));
    const spot = { x: mean(points, "x"), y: mean(points, "y") - (points.length > 1 ? 0 : LINE_HEIGHT) };
    while (spots.some(({ x, y }) => Math.hypot(x - spot.x, y - spot.y) < LINE_HEIGHT - 1)) spot.y += LINE_HEIGHT;
    if (handle.label) spots.push(spot);
    labels.push(shape("text", { color: own.color, ...spot }, handle.label));
  });
  bodies.sort((one, other) => other.area - one.area); // so that none covers a smaller one
  const box = showsBox ? [shape("polygon", { class: "box", points: listed(placed(node.box, matrix)) })] : [];
  $("overlay").replaceChildren(...box, shape("g", {}, ...bodies.map(({ made }) => made), ...labels, ...corners));
}

export function showOverlay(selected, withBox) {
  [node, showsBox] = [selected, withBox];
  drawOverlay();
}

// The points turned and scaled about their middle, as the pointer has been.
function turned(points, from, to) {
  const [x, y] = [mean(points, 0), mean(points, 1)];
  const [u, v, p, q] = [from.x - x, from.y - y, to.x - x, to.y - y], size = u * u + v * v || 1;
  const [cos, sin] = [(p * u + q * v) / size, (q * u - p * v) / size];
  return points.map(([a, b]) => [x + cos * (a - x) - sin * (b - y), y + sin * (a - x) + cos * (b - y)]);
}

export function onHandleDrag(moved) {
  onDrag($("overlay"), (down) => {
    const index = Number(down.target.dataset.handle), corner = down.target.dataset.corner;
    const handle = node.handles[index], inverse = toPixels().inverse(), { left, top } = $("overlay").getBoundingClientRect();
    const under = (event) => inverse.transformPoint({ x: event.clientX - left, y: event.clientY - top });
    const from = under(down), step = Math.hypot(inverse.a, inverse.b) / 2;
    return handle && {
      move(event) {
        const to = under(event), shifted = ([x, y]) => [rounded(x + to.x - from.x, step), rounded(y + to.y - from.y, step)];
        let points = handle.points.map((point, each) => corner === undefined || each === Number(corner) ? shifted(point) : point);
        if (event.shiftKey && points.length > 1) points = turned(handle.points, from, to);
        dragging = { index, points };
        drawOverlay();
        moved(handle, points);
      },
      end() {
        if (dragging && node?.handles?.[index]) node.handles[index].points = dragging.points;
        dragging = null;
      },
    };
  });
}
