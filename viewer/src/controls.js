/** @import { Camera } from "./camera.js" */

const RADIANS_PER_PIXEL = 0.01;

/** @type {Record<string, (camera: Camera) => void>} */
const KEYS = {
  ArrowLeft: (camera) => camera.orbit(-0.15, 0),
  ArrowRight: (camera) => camera.orbit(0.15, 0),
  ArrowUp: (camera) => camera.orbit(0, -0.15),
  ArrowDown: (camera) => camera.orbit(0, 0.15),
  "+": (camera) => camera.zoom(1.25, 0, 0),
  "-": (camera) => camera.zoom(0.8, 0, 0),
};

/**
 * Lets the mouse, fingers and keys move the camera.
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {() => void} moved
 */
export function attachControls(canvas, camera, moved) {
  const radiusInPixels = () => Math.min(canvas.clientWidth, canvas.clientHeight) / 2;
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = { x: event.clientX, y: event.clientY };
    const [dx, dy] = [now.x - before.x, now.y - before.y];
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    pointers.set(event.pointerId, now);
    if (other) {
      const gap = (/** @type {typeof now} */ at) => Math.hypot(at.x - other.x, at.y - other.y) || 1;
      camera.zoom(gap(now) / gap(before), 0, 0);
      camera.pan(dx / 2 / radiusInPixels(), dy / 2 / radiusInPixels());
    } else if (event.shiftKey || event.buttons > 1) {
      camera.pan(dx / radiusInPixels(), dy / radiusInPixels());
    } else {
      camera.orbit(dx * RADIANS_PER_PIXEL, dy * RADIANS_PER_PIXEL);
    }
    moved();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const across = (event.offsetX - canvas.clientWidth / 2) / radiusInPixels();
    const down = (event.offsetY - canvas.clientHeight / 2) / radiusInPixels();
    camera.zoom(Math.exp(-pixels / 500), across, down);
    moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    KEYS[event.key](camera);
    moved();
  });
}
