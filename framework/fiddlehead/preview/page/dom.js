// Making elements, and following the pointer.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function paint(canvas, pixels) {
  [canvas.width, canvas.height] = [pixels.width, pixels.height];
  if (pixels instanceof ImageData) canvas.getContext("2d").putImageData(pixels, 0, 0);
  else canvas.getContext("2d").drawImage(pixels, 0, 0);
}

// `begin(event)` is called when a drag begins, and returns its `move(event)` and perhaps its `end(event)`.
export function onDrag(target, begin) {
  target.onpointerdown = (down) => {
    const drag = down.button === 0 && begin(down);
    if (!drag) return;
    target.setPointerCapture(down.pointerId);
    target.onpointermove = drag.move;
    target.onpointerup = target.onpointercancel = (event) => {
      target.onpointermove = target.onpointerup = target.onpointercancel = null;
      drag.end?.(event);
    };
  };
}

// A number with no more decimal places than it takes to tell it from one that is `step` away.
export const rounded = (value, step) => Number(value.toFixed(Math.min(100, Math.max(0, Math.ceil(-Math.log10(step))))));
