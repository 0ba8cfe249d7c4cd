// Plays at true speed, with sound. Where the frames are not ready, picture and sound wait together.
// Drafts are prepared first, since they are quick. Finished frames follow, and are used once they are all there.
import { post } from "./api.js";
import { $, paint } from "./dom.js";
import { Reel } from "./reel.js";

const LEAST_LEAD = 0.2, MOST_LEAD = 4; // seconds of frames that are ready before the clock starts
const CAUTION = 1.2; // frames to come may take this much longer than those so far

export class Player {
  #audio = null; #sound = null; #source = null;
  #run = null; // while it plays or waits
  #reels = null;
  #muted = false;

  // `onFrame(number)` is told of each frame that is shown, and `onError(error)` of one that cannot be drawn.
  constructor(onFrame, onError) {
    Object.assign(this, { onFrame, onError });
  }

  get isOn() {
    return this.#run !== null;
  }

  // What is to be played. The frames are kept for as long as it stays the same.
  load(scene, request) {
    const { t, node, ...deciding } = request, key = JSON.stringify([scene.version, deciding]);
    if (key === this.#reels?.key) return;
    const count = Math.max(1, Math.round(scene.duration * scene.fps));
    const reel = (draft) => new Reel(count, async (number) => (await post("reel", { ...request, number, draft })).blob());
    if (scene.version !== this.scene?.version) this.#sound = null;
    this.scene = scene;
    this.#reels = { key, count, drafts: reel(true), finished: reel(false) };
    this.#markReady();
    if (this.#run) this.start(this.#run.number);
  }

  start(number) {
    this.stop();
    const run = this.#run = { number: number % this.#reels.count, since: null, shown: null, hasSound: !this.scene.sound };
    const failed = (error) => { if (this.#run === run) this.onError(error); };
    this.#prepare(run).catch(failed);
    if (this.scene.sound) this.#loadSound().then(() => { run.hasSound = true; }, failed);
    const tick = () => {
      if (this.#run !== run) return;
      this.#advance(run);
      requestAnimationFrame(tick);
    };
    tick();
  }

  stop() {
    this.#run = null;
    this.#silence();
    $("waiting").hidden = true;
  }

  mute(muted) {
    this.#muted = muted;
    this.#silence();
    if (this.#run?.since) this.#startClock(this.#run);
  }

  async #prepare(run) {
    const { drafts, finished } = this.#reels;
    while (this.#run === run && !finished.isWhole) {
      const isBusy = await (drafts.isWhole ? finished : drafts).prepareFrom(run.number);
      if (!isBusy) await new Promise((resume) => setTimeout(resume, 1000 / this.scene.fps));
      this.#markReady();
    }
  }

  #markReady() {
    const context = $("ready").getContext("2d");
    context.clearRect(0, 0, context.canvas.width, 1);
    this.#reels.drafts.mark(context, "#3f7f55");
    this.#reels.finished.mark(context, "#6fe08a");
  }

  // How many frames must be ready, so that the rest will be by the time that they are due.
  #lead(number) {
    const { drafts, count } = this.#reels, fps = this.scene.fps;
    const keptUp = drafts.secondsEach === null ? 0 : 1 / (CAUTION * drafts.secondsEach * fps);
    const seconds = Math.min(Math.max((count - number) / fps * (1 - keptUp), LEAST_LEAD), MOST_LEAD);
    return Math.min(count, Math.ceil(seconds * fps));
  }

  #advance(run) {
    const { drafts, finished, count } = this.#reels, ready = drafts.readyFrom(run.number);
    if (run.since !== null) {
      const due = Math.max(run.number, Math.floor((performance.now() - run.since) / 1000 * this.scene.fps));
      if (due - run.number >= ready && !drafts.isWhole) {
        run.since = null;
        this.#silence();
      } else run.number = due % count;
      if (run.since !== null && due >= count) this.#startClock(run);
    } else if (run.hasSound && ready >= this.#lead(run.number)) this.#startClock(run);
    $("waiting").hidden = run.since !== null;
    $("waiting").textContent = `Preparing ${Math.min(99, Math.floor(100 * ready / this.#lead(run.number)))}%`;
    this.#show(run, (finished.isWhole ? finished : drafts).frames.get(run.number), finished.isWhole);
  }

  async #show(run, file, isFinished) {
    if (!file || file === run.shown || run.isDecoding) return;
    const number = run.number;
    Object.assign(run, { shown: file, isDecoding: true });
    const bitmap = await createImageBitmap(file);
    run.isDecoding = false;
    if (this.#run === run) {
      paint($("picture"), bitmap);
      $("picture").dataset.quality = isFinished ? "reel" : "draft-reel";
      this.onFrame(number);
    }
    bitmap.close();
  }

  #startClock(run) {
    this.#silence();
    const seconds = run.number / this.scene.fps, isHeard = this.scene.sound && !this.#muted;
    run.since = performance.now() - 1000 * (seconds - (isHeard ? this.#audio.outputLatency || 0 : 0));
    if (!isHeard) return;
    this.#source = new AudioBufferSourceNode(this.#audio, { buffer: this.buffer });
    this.#source.connect(this.#audio.destination);
    this.#source.start(0, seconds);
  }

  #silence() {
    this.#source?.stop();
    this.#source = null;
  }

  async #loadSound() {
    this.#audio ??= new AudioContext();
    this.#sound ??= post("sound", {}).then(async (response) => this.#audio.decodeAudioData(await response.arrayBuffer()));
    this.buffer = await this.#sound;
  }
}
