// The page keeps the time, the held values and the view. The server keeps nothing of them, and only draws.
import { buildControl, element, onDrag } from "./controls.js";

const $ = (id) => document.getElementById(id);
const HOME = [0, 0, 1]; // pan in frame heights, and zoom
const REST_MS = 160; // of stillness, before a draft is replaced by the full frame

let scene = null, time = 0, view = HOME, held = {}, selected = null;
let nodes = [], panel = { signature: "", controls: [] }, frameError = "";
let playing = null, drafting = false, draftWanted = false, restTimer = 0, asked = 0;

const lastFrame = () => Math.max(1, Math.round(scene.duration * scene.fps));
const frameNumber = () => time >= scene.duration ? lastFrame() : Math.round(time * scene.fps);

async function post(name, extra = {}) {
  const body = JSON.stringify({ t: time, view, held, ...extra });
  const response = await fetch(`api/${name}`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

function showError() {
  $("error").textContent = scene.error || frameError;
  $("error").hidden = !$("error").textContent;
}

async function draw(draft) {
  const ticket = ++asked;
  try {
    const data = await (await post("frame", { draft })).arrayBuffer();
    if (ticket !== asked || !data.byteLength) return;
    const length = new DataView(data).getUint32(0, true);
    const head = JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, length)));
    const picture = $("picture");
    [picture.width, picture.height] = head.size;
    picture.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(data, 4 + length), ...head.size), 0, 0);
    Object.assign(picture.dataset, { quality: draft ? "draft" : "full", ticket });
    nodes = head.nodes;
    frameError = "";
    showNodes();
  } catch (error) {
    if (ticket === asked) frameError = error.message;
  }
  showError();
}

// One draft is in flight at a time, and always of the newest state; the full frame follows when all is still.
async function refresh() {
  if (!scene?.ready) return;
  $("scrubber").value = frameNumber();
  $("clock").value = `${time.toFixed(2)} / ${scene.duration.toFixed(2)} s · frame ${frameNumber()}`;
  $("home").hidden = view === HOME;
  clearTimeout(restTimer);
  draftWanted = true;
  if (drafting) return;
  drafting = true;
  while (draftWanted) {
    draftWanted = false;
    await draw(true);
  }
  drafting = false;
  if (!playing) restTimer = setTimeout(() => draw(false), REST_MS);
}

function hold(name, value) {
  // A preset brings its own values, which those held before would hide.
  held[selected] = { ...(name === "preset" ? {} : held[selected]), [name]: value };
  if (value === undefined) delete held[selected][name];
  // Marked now, so that a value which is refused can still be undone.
  document.querySelector(`[data-name="${name}"]`).classList.toggle("held", value !== undefined);
  refresh();
}

function showNodes() {
  if (!nodes[selected]) selected = Math.max(0, nodes.findIndex((node) => node.shown));
  const controls = nodes[selected]?.controls ?? [];
  const signature = JSON.stringify([scene.version, selected, controls.map((control) => control.name)]);
  if (signature !== panel.signature) {
    $("nodes").replaceChildren(...nodes.map((node, index) => element("button", {
      title: node.label, ariaPressed: `${index === selected}`, onclick() { selected = index; showNodes(); },
    }, node.label.replace(/ \(added at .*/, ""))));
    panel = { signature, controls: controls.map((c) => buildControl(c, (value) => hold(c.name, value), scene.palettes)) };
    $("controls").replaceChildren(...[["Parameters", true], ["Placement", false]].flatMap(([title, own]) => {
      const rows = panel.controls.filter((_, index) => controls[index].own === own).map((control) => control.row);
      return rows.length ? [element("h2", {}, title), ...rows] : [];
    }));
  }
  nodes.forEach((node, index) => $("nodes").children[index].classList.toggle("away", !node.shown));
  controls.forEach((control, index) => panel.controls[index].show(control.value, control.name in (held[selected] ?? {})));
}

function seek(seconds) {
  time = Math.min(Math.max(seconds, 0), scene.duration);
  refresh();
}

function play(on) {
  const run = playing = on && scene.duration ? { since: performance.now() - 1000 * (time % scene.duration) } : null;
  $("play").ariaLabel = playing ? "Pause" : "Play";
  (function tick() {
    if (!run || playing !== run) return;
    const now = Math.floor(((performance.now() - run.since) / 1000 % (scene.duration || 1)) * scene.fps) / scene.fps;
    if (now !== time) seek(now);
    requestAnimationFrame(tick);
  })();
  refresh();
}

function jump(seconds) {
  play(false);
  seek(seconds);
}

function adopt(state) {
  if (state.ready && !scene?.ready) time = state.start;
  scene = state;
  document.title = `${scene.name} · Fiddlehead`;
  $("name").textContent = scene.name;
  showError();
  if (!scene.ready || scene.error) return;
  $("picture").style.setProperty("--aspect", scene.size[0] / scene.size[1]);
  $("scrubber").max = lastFrame();
  $("play").disabled = $("scrubber").disabled = !scene.duration;
  $("keys").replaceChildren(...(scene.duration ? scene.keys : []).map((key) => {
    const mark = element("button", { title: `${key.toFixed(2)} s`, tabIndex: -1, onclick: () => jump(key) });
    mark.style.left = `${100 * key / scene.duration}%`;
    return mark;
  }));
  const format = $("format").value;
  $("format").replaceChildren(...scene.formats.map((name) => element("option", { selected: name === format }, name)));
  seek(time);
}

$("play").onclick = () => play(!playing);
$("scrubber").oninput = (event) => jump(event.target.value >= lastFrame() ? scene.duration : event.target.value / scene.fps);
$("home").onclick = () => { view = HOME; refresh(); };

onDrag($("picture"), (event, last) => {
  const [x, y, zoom] = view, unit = 1 / ($("picture").clientHeight * zoom);
  if (event === last) return;
  view = [x - (event.clientX - last.clientX) * unit, y + (event.clientY - last.clientY) * unit, zoom];
  refresh();
});

$("picture").addEventListener("wheel", (event) => {
  event.preventDefault();
  const box = $("picture").getBoundingClientRect(), [x, y, zoom] = view;
  const next = Math.min(1e12, Math.max(0.01, zoom * Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002))));
  const shift = (1 / zoom - 1 / next) / box.height; // keeps the point under the pointer where it is
  view = [x + (event.clientX - box.left - box.width / 2) * shift, y - (event.clientY - box.top - box.height / 2) * shift, next];
  refresh();
}, { passive: false });

document.onkeydown = (event) => {
  if (!scene?.ready || event.target.closest("#controls input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = event.shiftKey ? 10 : 1;
  const action = {
    " ": () => play(!playing),
    ArrowRight: () => jump((frameNumber() + step) / scene.fps),
    ArrowLeft: () => jump((frameNumber() - step) / scene.fps),
    ArrowUp: () => jump(scene.keys.findLast((key) => key < time - 1e-6) ?? 0),
    ArrowDown: () => jump(scene.keys.find((key) => key > time + 1e-6) ?? scene.duration),
    Home: () => jump(0),
    End: () => jump(scene.duration),
  }[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
};

function reporting(work) {
  return () => work().catch((error) => { frameError = error.message; showError(); });
}

$("copy").onclick = reporting(async () => {
  await navigator.clipboard.writeText((await (await post("python", { node: selected })).json()).code);
  $("status").textContent = "Copied";
});

$("export").onclick = reporting(async () => {
  let job = await (await post("export", { format: $("format").value })).json();
  $("export").disabled = true;
  $("progress").hidden = false;
  while (job.state === "running") {
    $("status").textContent = `Exporting ${job.name}: ${job.done} of ${job.total}`;
    $("progress").value = job.done / job.total;
    await new Promise((resume) => setTimeout(resume, 200));
    job = await (await post("export")).json();
  }
  $("export").disabled = false;
  $("progress").hidden = true;
  $("status").textContent = job.state === "done" ? `Wrote ${job.name}` : "";
  if (job.error) throw new Error(job.error);
});

for (;;) {
  try {
    const state = await (await fetch(`api/state?since=${scene?.version ?? ""}`)).json();
    if (state.version !== scene?.version) adopt(state);
  } catch {
    $("status").textContent = "The preview has stopped";
    break;
  }
}
