// What the mouse and the keyboard do on the diagram. Touch and the arrow keys scroll it natively.

export const STEP = 1.6;
const DRAG = 4; // Pixels that a press must move to be a drag and not a click.

export function listen(element, { zoom, fit, hover, click, step, leave, release }) {
  let press = null;
  let dragged = false;

  element.addEventListener("pointerdown", (event) => {
    dragged = false;
    if (event.pointerType !== "mouse" || event.button !== 0 || event.target === element) return;
    press = { x: event.clientX, y: event.clientY, left: element.scrollLeft, top: element.scrollTop };
  });
  element.addEventListener("pointermove", (event) => {
    if (!press || !event.buttons) {
      press = null;
      hover(event);
      return;
    }
    const [dx, dy] = [event.clientX - press.x, event.clientY - press.y];
    dragged ||= Math.hypot(dx, dy) > DRAG;
    if (!dragged) return;
    leave();
    element.setPointerCapture(event.pointerId);
    element.scrollTo(press.left - dx, press.top - dy);
  });
  element.addEventListener("pointerleave", leave);
  element.addEventListener("click", (event) => dragged || click(event));
  element.addEventListener("dblclick", (event) => zoom(STEP, 1, event));

  // A pinch on a touchpad arrives as Ctrl and the wheel.
  function onwheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-25, Math.min(25, event.deltaY)) / 100), 1, event);
  }
  element.addEventListener("wheel", onwheel, { passive: false });

  const keys = {
    "+": () => zoom(STEP, 1),
    "=": () => zoom(STEP, 1),
    "-": () => zoom(1 / STEP, 1),
    0: fit,
    n: () => step(1),
    p: () => step(-1),
    escape: release,
  };
  element.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
