/** @import { Point } from "./types.js" */

/** @typedef {{centre: Point, radius: number}} Ball */

const MARGIN = 1.04;

/**
 * A ball around all the points, or `null` if there are none.
 * @param {ArrayLike<number>[]} pointLists Each with three coordinates for a point.
 * @returns {Ball | null}
 */
export function ballAround(pointLists) {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const points of pointLists) {
    for (let i = 0; i < points.length; i++) {
      low[i % 3] = Math.min(low[i % 3], points[i]);
      high[i % 3] = Math.max(high[i % 3], points[i]);
    }
  }
  if (!(low[0] <= high[0])) return null;
  const middle = (/** @type {number} */ axis) => (low[axis] + high[axis]) / 2;
  const [x, y, z] = [middle(0), middle(1), middle(2)];
  let square = 0;
  for (const points of pointLists) {
    for (let i = 0; i < points.length; i += 3) {
      square = Math.max(square, (points[i] - x) ** 2 + (points[i + 1] - y) ** 2 + (points[i + 2] - z) ** 2);
    }
  }
  return { centre: [x, y, z], radius: MARGIN * Math.sqrt(square) || 1 };
}

/** A parallel projection that turns about a point, with z up. */
export class Camera {
  /** @param {Ball} ball What it sees at first. */
  constructor(ball) {
    /** @type {Point} */
    this.centre = ball.centre;
    this.radius = ball.radius;
    this.azimuth = -1.2;
    this.elevation = 0.66;
  }

  /** @param {Ball} ball */
  frame(ball) {
    this.centre = ball.centre;
    this.radius = ball.radius;
  }

  /**
   * @param {number} across Radians.
   * @param {number} down Radians.
   */
  orbit(across, down) {
    this.azimuth -= across;
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + down));
  }

  /**
   * Moves the picture by fractions of the radius.
   * @param {number} across
   * @param {number} down
   */
  pan(across, down) {
    const [right, up] = this.axes();
    const moved = (/** @type {number} */ axis) =>
      this.centre[axis] + this.radius * (down * up[axis] - across * right[axis]);
    this.centre = [moved(0), moved(1), moved(2)];
  }

  /**
   * Magnifies about a point of the picture, given from its middle in fractions of the radius.
   * @param {number} factor
   * @param {number} across
   * @param {number} down
   */
  zoom(factor, across, down) {
    this.pan(-across, -down);
    this.radius /= factor;
    this.pan(across, down);
  }

  /** @returns {[Point, Point, Point]} To the right, up, and towards the viewer. */
  axes() {
    const [cosA, sinA] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [cosE, sinE] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    return [
      [-sinA, cosA, 0],
      [-sinE * cosA, -sinE * sinA, cosE],
      [cosE * cosA, cosE * sinA, sinE],
    ];
  }

  /**
   * A function that writes points as x and y in a picture, and nearness, all in pixels.
   * @param {number} width
   * @param {number} height
   * @returns {(points: ArrayLike<number>, into: Float64Array) => Float64Array}
   */
  projection(width, height) {
    const [right, up, near] = this.axes();
    const [cx, cy, cz] = this.centre;
    const scale = Math.min(width, height) / (2 * this.radius);
    return (points, into) => {
      for (let i = 0; i < points.length; i += 3) {
        const x = (points[i] - cx) * scale;
        const y = (points[i + 1] - cy) * scale;
        const z = (points[i + 2] - cz) * scale;
        into[i] = width / 2 + x * right[0] + y * right[1] + z * right[2];
        into[i + 1] = height / 2 - (x * up[0] + y * up[1] + z * up[2]);
        into[i + 2] = x * near[0] + y * near[1] + z * near[2];
      }
      return into;
    };
  }
}
