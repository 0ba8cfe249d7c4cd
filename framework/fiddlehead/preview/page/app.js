// The page keeps the time, the view, the held values and the drags. The server keeps nothing of them, and only draws.
import { closeAlternatives, showAlternatives } from "./alternatives.js";
import { post, postForPicture } from "./api.js";
import { buildControl } from "./controls.js";
import { $, element, onDrag, paint } from "./dom.js";
import { showOptions } from "./options.js";
import { drawOverlay, onHandleDrag, showOverlay } from "./overlay.js";
import { showParts } from "./parts.js";
import { Player } from "./player.js";
import { buildTree, markTree } from "./tree.js";
import { fromServer, History, HOME, shifted, within, written, zoomed } from "./view.js";

const PATIENCE_MS = 500; // after which a draft that is out of date gives way to the next
const REST_MS = 160; // of stillness, before a draft is replaced by the full frame
const CLICK_PIXELS = 4; // a press that moves less is a click

let scene = null, time = 0, held = {}, dragged = {};
let selected = 0, isChosen = false; // until one is chosen, the first node on stage is selected
let last = null, draftSince = 0; // the newest picture, with its view; and when the draft in flight was asked for
const views = new History();
const earlier = []; // the held values and the drags before each action or edit
let offering = null, pendingEdit = null, lastEdit = {}; // the first is the button whose alternatives are on show
let nodes = [], panel = { signature: "", controls: [] }, frameError = "";
let drafting = null, draftWanted = false, inspecting = false, isActing = false, restTimer = 0, asked = 0;

const lastFrame = () => Math.max(1, Math.round(scene.duration * scene.fps));
const frameNumber = () => time >= scene.duration ? lastFrame() : Math.round(time * scene.fps);
const request = (extra = {}) => structuredClone({ t: time, view: written(views.view), held, dragged, node: selected, ...extra });

const player = new Player((number) => {
  time = number / scene.fps;
  showTime();
  if (!inspecting && number % Math.ceil(scene.fps / 4) === 0) inspect();
}, (error) => {
  play(false);
  report(error);
});

function showError() {
  $("error").textContent = scene.error || frameError;
  $("error").hidden = !$("error").textContent;
}

function report(error) {
  frameError = error.message;
  showError();
}

function showTime() {
  $("scrubber").value = frameNumber();
  const chapter = scene.chapters.findLastIndex(({ start }) => start <= time + 1e-6);
  [...$("chapters").children].forEach((mark, index) => { mark.ariaCurrent = `${index === chapter}`; });
  $("clock").value = `${time.toFixed(2)} / ${scene.duration.toFixed(2)} s · frame ${frameNumber()}`;
}

// Until its own frame comes, a view shows the last picture where that lies in it.
function showPicture() {
  if (!last || player.isOn) return;
  const { width, height } = last.canvas, { offset, scale, turn } = within(last.view, views.view);
  Object.assign($("picture"), { width, height });
  const context = $("picture").getContext("2d");
  if (last.view !== views.view) {
    context.translate(width / 2 + offset[0] * height, height / 2 - offset[1] * height);
    context.rotate(-turn * Math.PI / 180);
    context.scale(scale, scale);
    context.translate(-width / 2, -height / 2);
  }
  context.drawImage(last.canvas, 0, 0);
}

function look(change) {
  change();
  showPicture();
  refresh();
}

function holdAll(values) {
  for (const [name, value] of Object.entries(values)) keep(name, value);
}

function leaveAlternatives() {
  closeAlternatives();
  refresh();
}

function remember() {
  earlier.push(structuredClone({ held, dragged }));
  $("undo").hidden = false;
}

function undo() {
  if (!earlier.length) return;
  const button = $("alternatives").hidden ? null : offering;
  ({ held, dragged } = earlier.pop());
  $("undo").hidden = !earlier.length;
  if (button) act(button);
  else refresh();
}

// The values take the place of any drags, which the action has seen.
function offer(button, alternatives) {
  const base = request(), node = selected;
  const picture = (values) => postForPicture("thumbnail", {
    ...base,
    held: { ...base.held, [node]: { ...base.held[node], ...values } },
    dragged: Object.keys(values).length ? { ...base.dragged, [node]: undefined } : base.dragged,
  });
  offering = button;
  showAlternatives(alternatives, picture, (values) => {
    if (!values) return leaveAlternatives();
    if (button.disabled) return;
    remember();
    holdAll(values);
    act(button);
  }).catch(report);
}

async function act(button) {
  button.disabled = isActing = true;
  $("status").textContent = `${button.textContent}…`;
  clearTimeout(restTimer);
  draftWanted = false;
  asked++;
  try {
    const result = await (await post("action", request({ label: button.textContent }))).json();
    $("status").textContent = "";
    if (result.held) remember();
    holdAll(result.held ?? {});
    if (result.view) views.visit(fromServer(result.view));
    if (result.alternatives) offer(button, result.alternatives);
    else closeAlternatives();
  } catch (error) {
    $("status").textContent = error.message;
  }
  button.disabled = isActing = false;
  look(() => {});
}

// One edit is in flight at a time, and the newest follows it. A run of changes to one control is undone as one.
async function edit(part, value) {
  const isBusy = pendingEdit !== null, key = `${part.group} ${part.name}`;
  pendingEdit = { group: part.group, label: part.name, value };
  if (key !== lastEdit.key || earlier.length !== lastEdit.depth || part.choices) remember();
  lastEdit = { key, depth: earlier.length };
  if (isBusy) return;
  try {
    for (let sent = null; sent !== pendingEdit;) {
      holdAll((await (await post("edit", request(sent = pendingEdit))).json()).held);
      refresh();
    }
  } catch (error) {
    $("status").textContent = error.message;
  }
  pendingEdit = null;
}

async function draw(draft) {
  const ticket = ++asked, view = views.view;
  try {
    const frame = await postForPicture("frame", request({ draft }));
    if (ticket !== asked || !frame) return;
    paint(last?.canvas ?? (last = { canvas: element("canvas") }).canvas, frame.pixels);
    last.view = view;
    showPicture();
    $("depth").value = `height ${frame.height}`;
    Object.assign($("picture").dataset, { quality: draft ? "draft" : "full", ticket });
    frameError = "";
    showNodes(frame.nodes);
    if (!draft) redrawPads();
  } catch (error) {
    if (ticket === asked) frameError = error.message;
  }
  showError();
}

// One draft is in flight at a time, and always of the newest state; the full frame follows when all is still.
async function refresh() {
  if (!scene?.ready) return;
  showTime();
  $("home").hidden = $("depth").hidden = views.view === HOME;
  $("back").hidden = $("forward").hidden = !views.can(-1) && !views.can(1);
  [$("back").disabled, $("forward").disabled] = [!views.can(-1), !views.can(1)];
  clearTimeout(restTimer);
  player.load(scene, request());
  draftWanted = !player.isOn;
  if (drafting && performance.now() - draftSince < PATIENCE_MS) return;
  const turn = drafting = {};
  while (draftWanted) {
    [draftWanted, draftSince] = [false, performance.now()];
    await draw(true);
    if (drafting !== turn) return;
  }
  drafting = null;
  if (!player.isOn && $("alternatives").hidden && !isActing) restTimer = setTimeout(() => draw(false), REST_MS);
}

// The controls and the handles, with no new picture.
async function inspect() {
  inspecting = true;
  try {
    showNodes((await (await post("nodes", request())).json()).nodes);
  } catch (error) {
    report(error);
  }
  inspecting = false;
}

function select(index) {
  if (index !== selected) closeAlternatives();
  [selected, isChosen] = [index, true];
  markTree(nodes, selected);
  inspect();
}

function markHeld(name, isHeld) {
  // At once, so that a value which is refused can still be undone.
  document.querySelector(`#controls [data-name="${name}"]`)?.classList.toggle("held", isHeld);
}

function hold(name, value) {
  keep(name, value);
  refresh();
}

function keep(name, value) {
  // A preset brings its own values, which those held before would hide.
  held[selected] = { ...(name === "preset" ? {} : held[selected]), [name]: value };
  if (value === undefined) delete held[selected][name];
  delete dragged[selected]?.moves[name];
  if (name === "preset" || !Object.keys(dragged[selected]?.moves ?? {}).length) delete dragged[selected];
  isChosen = true;
  markHeld(name, value !== undefined);
}

onHandleDrag(({ name, number }, points) => {
  const { moves } = dragged[selected] ??= { t: time, moves: {} };
  moves[name] = { ...moves[name], [number]: points };
  isChosen = true;
  markHeld(name, true);
  refresh();
});

function buildPanel(controls, signature) {
  const backdrop = (name, pad) => postForPicture("pad", request({ name, pad })).catch(report);
  const built = controls.map((control) => buildControl(control, (value) => hold(control.name, value), { ...scene, backdrop }));
  panel = { signature, controls: built };
  $("controls").replaceChildren(...[["Parameters", true], ["Placement", false]].flatMap(([title, own]) => {
    const rows = built.filter((_, index) => controls[index].own === own).map((control) => control.row);
    return rows.length ? [element("h2", {}, title), ...rows] : [];
  }));
  redrawPads();
}

function redrawPads() {
  for (const control of panel.controls) control.redraw?.();
}

function showNodes(described) {
  nodes = described;
  const first = Math.max(0, nodes.findIndex((node) => node.shown));
  if (nodes.length && first !== selected && (!nodes[selected] || !(isChosen || nodes[selected].shown))) {
    selected = first;
    inspect();
  }
  markTree(nodes, selected);
  const node = nodes[selected] ?? { controls: [] }, controls = node.controls;
  if (!controls) return; // the answer is about the node that was selected before
  const signature = JSON.stringify([scene.version, selected, controls.map((control) => control.name)]);
  if (signature !== panel.signature) buildPanel(controls, signature);
  const isHeld = (name) => name in (held[selected] ?? {}) || name in (dragged[selected]?.moves ?? {});
  controls.forEach((control, index) => panel.controls[index].show(control, isHeld(control.name)));
  showParts(node.parts ?? [], edit);
  const labels = node.actions ?? [];
  if (`${labels}` !== `${[...$("actions").children].map((button) => button.textContent)}`) {
    $("actions").replaceChildren(...labels.map((label) => element("button", { onclick: ({ target }) => act(target) }, label)));
  }
  showOverlay(player.isOn ? null : node, isChosen && nodes.length > 1 && !node.handles?.length);
  $("handles").hidden = !node.handles?.length || player.isOn;
  $("release").hidden = !dragged[selected];
}

function seek(seconds) {
  time = Math.min(Math.max(seconds, 0), scene.duration);
  refresh();
}

function play(on) {
  if (on && scene.duration) {
    asked++; // a frame that is on its way is no longer wanted
    showOverlay(null);
    closeAlternatives();
    player.start(frameNumber());
  } else player.stop();
  $("play").ariaLabel = player.isOn ? "Pause" : "Play";
  refresh();
}

function jump(seconds) {
  play(false);
  seek(seconds);
}

function adopt(state) {
  const isFirst = state.ready && !scene?.ready;
  if (isFirst) time = state.start;
  scene = state;
  document.title = `${scene.name} · Fiddlehead`;
  $("name").textContent = scene.name;
  showError();
  if (scene.ready) showOptions(scene, report);
  if (!scene.ready || (scene.error && !isFirst)) return;
  buildTree(scene.outline, select);
  $("mute").hidden = !scene.sound;
  $("stage").style.setProperty("--aspect", scene.size[0] / scene.size[1]);
  $("scrubber").max = lastFrame();
  $("play").disabled = $("scrubber").disabled = !scene.duration;
  $("keys").replaceChildren(...(scene.duration ? scene.keys : []).map((key) => {
    const mark = element("button", { title: `${key.toFixed(2)} s`, tabIndex: -1, onclick: () => jump(key) });
    mark.style.left = `${100 * key / scene.duration}%`;
    return mark;
  }));
  $("chapters").replaceChildren(...scene.chapters.map(({ start, title }, index) => {
    const mark = element("button", { title: `${title}, at ${start.toFixed(2)} s`, onclick: () => jump(start) }, title);
    mark.style.width = `${100 * ((scene.chapters[index + 1]?.start ?? scene.duration) - start) / scene.duration}%`;
    return mark;
  }));
  const format = $("format").value;
  $("format").replaceChildren(...scene.formats.map((name) => element("option", { selected: name === format }, name)));
  if (!scene.duration) play(false);
  seek(time);
}

function toggle(button) {
  button.ariaPressed = `${button.ariaPressed !== "true"}`;
  return button.ariaPressed === "true";
}

$("play").onclick = () => play(!player.isOn);
$("scrubber").oninput = (event) => jump(event.target.value >= lastFrame() ? scene.duration : event.target.value / scene.fps);
$("home").onclick = () => look(() => views.visit(HOME));
$("back").onclick = () => look(() => views.go(-1));
$("forward").onclick = () => look(() => views.go(1));
$("undo").onclick = undo;
$("mute").onclick = () => player.mute(toggle($("mute")));
$("handles").onclick = () => $("overlay").classList.toggle("bare", !toggle($("handles")));
$("release").onclick = () => { delete dragged[selected]; refresh(); };
new ResizeObserver(drawOverlay).observe($("stage"));

async function pick({ clientX, clientY }) {
  const { left, top, width, height } = $("picture").getBoundingClientRect();
  const { node } = await (await post("pick", request({ x: (clientX - left) / width, y: (clientY - top) / height }))).json();
  if (node !== null) select(node);
  if ($("picture").dataset.quality === "draft") refresh(); // the full frame gave way
}

onDrag($("picture"), (down) => {
  let before = down;
  return {
    move(event) {
      if (before === down && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < CLICK_PIXELS) return;
      const offset = [before.clientX - event.clientX, event.clientY - before.clientY].map((part) => part / $("picture").clientHeight);
      before = event;
      look(() => views.visit(shifted(views.view, offset), true));
    },
    end: () => before === down && pick(down).catch(report),
  };
});

$("stage").addEventListener("wheel", (event) => {
  event.preventDefault();
  const box = $("picture").getBoundingClientRect(), more = -event.deltaY * (event.deltaMode ? 0.05 : 0.002) / Math.LN2;
  const point = [event.clientX - box.left - box.width / 2, box.top + box.height / 2 - event.clientY].map((part) => part / box.height);
  look(() => views.visit(zoomed(views.view, more, point), true));
}, { passive: false });

document.onkeydown = (event) => {
  if (!scene?.ready || event.target.closest(".control input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = event.shiftKey ? 10 : 1;
  const action = {
    " ": () => play(!player.isOn),
    ArrowRight: () => jump((frameNumber() + step) / scene.fps),
    ArrowLeft: () => jump((frameNumber() - step) / scene.fps),
    ArrowUp: () => jump(scene.keys.findLast((key) => key < time - 1e-6) ?? 0),
    ArrowDown: () => jump(scene.keys.find((key) => key > time + 1e-6) ?? scene.duration),
    u: undo,
    Escape: leaveAlternatives,
    Home: () => jump(0),
    "[": $("back").onclick,
    "]": $("forward").onclick,
    End: () => jump(scene.duration),
  }[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
};

const reporting = (work) => () => work().catch(report);

$("copy").onclick = reporting(async () => {
  await navigator.clipboard.writeText((await (await post("python", request())).json()).code);
  $("status").textContent = "Copied";
});

$("export").onclick = reporting(async () => {
  let job = await (await post("export", request({ format: $("format").value }))).json();
  $("export").disabled = true;
  $("progress").hidden = false;
  while (job.state === "running") {
    $("status").textContent = `Exporting ${job.name}: ${job.done} of ${job.total}`;
    $("progress").value = job.done / job.total;
    await new Promise((resume) => setTimeout(resume, 200));
    job = await (await post("export", {})).json();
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
