import { Camera, ballAround } from "./camera.js";
import { attachControls } from "./controls.js";
import { find, findAll } from "./dom.js";
import { Painter } from "./painter.js";
import { DistanceScale, MARK_COLOURS, millimetres } from "./palette.js";
import { isSelected, shapesOf } from "./shapes.js";

/** @import { Shape } from "./shapes.js" */
/** @import { Focus, Mark, Scene } from "./types.js" */

const MARK_NAMES = { stored: "stored", computed: "recomputed", defect: "defect" };
/** Milliseconds of rest after which a moving picture is drawn again in full detail. */
const SETTLING_TIME = 150;
/** The view closes in on a selection until it sees this share of the model, and no further. */
const CLOSEST_FRAME = 0.05;

/** The 3D view of one file or pair, tied to the rows of its tables. */
export class View {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.figure = find(section, "figure", HTMLElement);
    this.canvas = find(this.figure, "canvas", HTMLCanvasElement);
    this.rows = findAll(section, "tbody[data-focus]", HTMLTableSectionElement);
    this.sideButtons = findAll(this.figure, "[data-side]", HTMLButtonElement);

    /** @type {Scene} */
    const scene = JSON.parse(find(this.figure, "script", HTMLScriptElement).text);
    this.shapes = scene.models.flatMap(shapesOf);
    this.whole = ballAround(this.shapes.map((shape) => shape.points)) ?? { centre: [0, 0, 0], radius: 1 };
    this.camera = new Camera(this.whole);
    this.scale = scene.limit === null ? null : new DistanceScale(scene.limit, largestDistance(this.shapes));
    this.painter = new Painter(this.canvas, this.shapes, this.scale);
    this.overview = overviewMarks(this.rows);
    /** @type {Parameters<Painter["paint"]>[1]} */
    this.state = { side: 0, ids: [], selected: new Set(), marks: [] };
    this.frameRequest = 0;
    this.settling = 0;

    this.#listen();
    this.#select(null);
  }

  #listen() {
    attachControls(this.canvas, this.camera, () => this.#drawMoving());
    new ResizeObserver(() => this.#draw()).observe(this.canvas);
    this.canvas.addEventListener("pointermove", (event) => {
      const face = this.painter.faceAt(event.offsetX, event.offsetY);
      find(this.figure, ".pointed", HTMLElement).textContent = face ? describeFace(face) : "";
    });
    find(this.figure, ".reset", HTMLButtonElement).addEventListener("click", () => {
      Object.assign(this.camera, new Camera(this.whole));
      this.#select(null);
    });
    this.sideButtons.forEach((button, side) => {
      button.addEventListener("click", () => this.#show(side));
    });
    for (const row of this.rows) {
      const toggle = () => this.#select(row.classList.contains("selected") ? null : row);
      row.addEventListener("click", toggle);
      row.addEventListener("keydown", (event) => event.key === "Enter" && toggle());
    }
  }

  /** @param {HTMLTableSectionElement | null} row */
  #select(row) {
    for (const other of this.rows) other.classList.toggle("selected", other === row);
    const focus = row ? focusOf(row) : { ids: [], marks: this.overview };
    const ids = focus.ids.map((list) => new Set(list));
    const selected = this.shapes.filter((shape) => isSelected(shape, ids));
    Object.assign(this.state, { ids, selected: new Set(selected), marks: focus.marks });

    const points = [...selected.map((shape) => shape.points), ...focus.marks.map((mark) => mark.point)];
    const ball = row && selected.length > 0 ? ballAround(points) : null;
    const radius = Math.max(CLOSEST_FRAME * this.whole.radius, 1.5 * (ball?.radius ?? Infinity));
    const everything = ballAround([...this.shapes.map((shape) => shape.points), ...points]);
    this.camera.frame(ball && radius < this.whole.radius ? { ...ball, radius } : everything ?? this.whole);

    const sides = (row ? [...selected, ...focus.marks] : []).map(({ side }) => side);
    this.#show(sides.includes(this.state.side) ? this.state.side : (sides[0] ?? this.state.side));
    if (row) this.figure.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} side */
  #show(side) {
    this.state.side = side;
    this.sideButtons.forEach((button, index) => (button.ariaPressed = String(index === side)));
    const faces = [...this.state.selected].filter((shape) => shape.side === side && shape.triangles);
    const counted = faces.length === 1 ? "1 face shown" : `${faces.length} faces shown`;
    find(this.figure, ".selection", HTMLElement).textContent = faces.length > 0 ? counted : "";
    this.#writeLegend();
    this.#draw();
  }

  #writeLegend() {
    const kinds = new Set(this.state.marks.map((mark) => mark.kind));
    const ranges = (this.scale?.legend() ?? []).map(({ background, text }) =>
      legendItem("range", { background }, text),
    );
    const names = this.sideButtons.length > 0 ? { ...MARK_NAMES, defect: "worst point" } : MARK_NAMES;
    const marks = [...kinds].map((kind) => legendItem(kind, { color: MARK_COLOURS[kind] }, names[kind]));
    find(this.figure, ".legend", HTMLElement).replaceChildren(...ranges, ...marks);
  }

  #drawMoving() {
    cancelAnimationFrame(this.frameRequest);
    clearTimeout(this.settling);
    this.frameRequest = requestAnimationFrame(() => this.painter.paint(this.camera, this.state, 1));
    this.settling = window.setTimeout(() => this.#draw(), SETTLING_TIME);
  }

  #draw() {
    cancelAnimationFrame(this.frameRequest);
    this.painter.paint(this.camera, this.state, Math.max(2, devicePixelRatio));
  }
}

/**
 * @param {HTMLElement} row
 * @returns {Focus}
 */
function focusOf(row) {
  return JSON.parse(row.dataset.focus ?? "");
}

/**
 * The marks to show while no row is selected: those of the worst rows that have any.
 * @param {HTMLElement[]} rows
 * @returns {Mark[]}
 */
function overviewMarks(rows) {
  const byRank = [".fail", ".warning, .unchecked, .known", "*"].map((selector) =>
    rows.filter((row) => row.matches(selector)).flatMap((row) => focusOf(row).marks),
  );
  return byRank.find((marks) => marks.length > 0) ?? [];
}

/**
 * @param {Shape[]} shapes
 * @returns {number}
 */
function largestDistance(shapes) {
  let largest = 0;
  for (const shape of shapes) {
    for (const distance of shape.distances ?? []) largest = Math.max(largest, distance ?? 0);
  }
  return largest;
}

/**
 * @param {Shape} face
 * @returns {string}
 */
function describeFace(face) {
  const distance = face.distances ? `, up to ${millimetres(largestDistance([face]))} away` : "";
  return `face #${face.ids[0]}${distance}`;
}

/**
 * @param {string} kind
 * @param {Partial<CSSStyleDeclaration>} style
 * @param {string} text
 * @returns {HTMLLIElement}
 */
function legendItem(kind, style, text) {
  const swatch = Object.assign(document.createElement("i"), { className: kind });
  Object.assign(swatch.style, style);
  const item = document.createElement("li");
  item.append(swatch, text);
  return item;
}
