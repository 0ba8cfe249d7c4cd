// The page's own move of the view. Its shift, in heights of the scene's view, is kept in integers, so that it holds
// at any depth. A view is never changed; each move makes another.
const PLACES = 10100, FLOAT_PLACES = 52; // binary
const LEAST_DOUBLINGS = -6.6, MOST_DOUBLINGS = 9970;
const GESTURE_MS = 600; // moves that are closer together are one step of the history

export const HOME = { shift: [0n, 0n], doublings: 0, turn: 0 };

const turned = ([x, y], degrees) => {
  const cos = Math.cos(degrees * Math.PI / 180), sin = Math.sin(degrees * Math.PI / 180);
  return [x * cos - y * sin, x * sin + y * cos];
};

// The view, shifted by so many of its own heights, with y up.
export function shifted(view, offset) {
  const whole = Math.floor(view.doublings), scale = 2 ** (FLOAT_PLACES + whole - view.doublings);
  const steps = turned(offset, view.turn).map((part) => BigInt(Math.round(part * scale)) << BigInt(PLACES - FLOAT_PLACES - whole));
  return { ...view, shift: view.shift.map((part, axis) => part + steps[axis]) };
}

// Magnified about a point, which is given in its heights from its middle.
export function zoomed(view, more, point) {
  const doublings = Math.min(MOST_DOUBLINGS, Math.max(LEAST_DOUBLINGS, view.doublings + more));
  return { ...shifted(view, point.map((part) => part * (1 - 2 ** (view.doublings - doublings)))), doublings };
}

// Where one view's middle is in another, in that one's heights, and how much it is magnified and turned there.
export function within(view, other) {
  const whole = Math.floor(other.doublings), scale = 2 ** (other.doublings - whole - FLOAT_PLACES);
  const offset = view.shift.map((part, axis) => scale * Number((part - other.shift[axis]) >> BigInt(PLACES - FLOAT_PLACES - whole)));
  return { offset: turned(offset, -other.turn), scale: 2 ** (other.doublings - view.doublings), turn: view.turn - other.turn };
}

// As the server takes it, with no more digits than its depth needs.
export function written({ shift, doublings, turn }) {
  const kept = BigInt(Math.max(0, Math.ceil(doublings)) + FLOAT_PLACES + 12), decades = doublings * Math.log10(2);
  const parts = shift.map((part) => `${part >> (BigInt(PLACES) - kept)}/${1n << kept}`);
  return [...parts, `${10 ** (decades - Math.floor(decades))}e${Math.floor(decades)}`, turn];
}

export const fromServer = (view) => ({ ...view, shift: view.shift.map(BigInt) });

export class History {
  #views = [HOME]; #place = 0; #lastMove = -Infinity;

  get view() {
    return this.#views[this.#place];
  }

  can(step) {
    return this.#place + step in this.#views;
  }

  go(step) {
    if (this.can(step)) this.#place += step;
    this.#lastMove = -Infinity;
  }

  // A move of the pointer or the wheel carries on the last, if it follows at once.
  visit(view, isGesture = false) {
    if (!isGesture || performance.now() - this.#lastMove > GESTURE_MS) this.#place++;
    this.#views.splice(this.#place, Infinity, view);
    this.#lastMove = isGesture ? performance.now() : -Infinity;
  }
}
