// A movie's frames, prepared ahead and kept as picture files.

const MOST_BYTES = 400 * 2 ** 20;
const MEMORY = 0.9; // of the running mean of a frame's time

export class Reel {
  // `fetchFrame(number)` gives a frame's file, which is empty if another request took its place.
  constructor(count, fetchFrame) {
    Object.assign(this, { count, fetchFrame, frames: new Map(), bytes: 0, secondsEach: null, fetched: 0 });
  }

  get isWhole() {
    return this.frames.size === this.count;
  }

  // How many frames are ready in a row from a number on, going round.
  readyFrom(number) {
    if (this.isWhole) return this.count;
    let ready = 0;
    while (this.frames.has((number + ready) % this.count)) ready++;
    return ready;
  }

  // Fetches the first frame that is missing from a number on. It is false if there is none, or no room for it.
  async prepareFrom(number) {
    const ready = this.readyFrom(number), next = (number + ready) % this.count;
    for (let behind = 1; this.bytes > MOST_BYTES && behind <= this.count - ready; behind++) {
      const old = (number - behind + this.count) % this.count;
      this.bytes -= this.frames.get(old)?.size ?? 0;
      this.frames.delete(old);
    }
    if (this.isWhole || this.bytes > MOST_BYTES) return false;
    const began = performance.now(), file = await this.fetchFrame(next), seconds = (performance.now() - began) / 1000;
    if (!file.size || this.frames.has(next)) return true;
    this.frames.set(next, file);
    this.bytes += file.size;
    // The first frame has nothing to reuse, so it says little about the rest.
    if (this.fetched++) this.secondsEach = MEMORY * (this.secondsEach ?? seconds) + (1 - MEMORY) * seconds;
    return true;
  }

  // Marks the frames that are ready along a bar.
  mark(context, color) {
    const width = context.canvas.width / this.count;
    context.fillStyle = color;
    for (const number of this.frames.keys()) context.fillRect(Math.floor(number * width), 0, Math.ceil(width) + 1, 1);
  }
}
