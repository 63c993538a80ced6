// A map that follows the vehicle, with its direction of travel upwards.

/** @import {View} from "../background.js" */
/** @import {Point} from "../types.js" */
/** @import {Link} from "./link.js" */
/** @import {Progress} from "./progress.js" */
/** @typedef {{at: Point, heading: number, scale: number}} Camera scale is in pixels to a metre. */
import { Background } from "../background.js";
import { byId, typed } from "../dom.js";
import { penOf } from "../symbols.js";
import { drawRoute, drawStreetNames, drawStreets, drawVehicle } from "./map-layers.js";
import { Nearby } from "./nearby.js";
import { bearing, between, moved, offset, radiansInDegree } from "./plane.js";

/** Milliseconds that the camera takes to reach a new position. */
const glide = 700;
/** How far down the map the vehicle is drawn. */
const vehicleDown = 0.72;

/** @param {Camera} camera @param {number} width @param {number} height @returns {View} */
function viewOf({ at, heading, scale }, width, height) {
  const [sin, cos] = [Math.sin(heading * radiansInDegree), Math.cos(heading * radiansInDegree)];
  const [x0, y0] = [width / 2, height * vehicleDown];
  return {
    width,
    height,
    toScreen(point) {
      const [east, north] = offset(at, point);
      return [x0 + scale * (east * cos - north * sin), y0 - scale * (east * sin + north * cos)];
    },
    toLonLat([x, y]) {
      const [right, up] = [(x - x0) / scale, (y0 - y) / scale];
      return moved(at, [right * cos + up * sin, up * cos - right * sin]);
    },
  };
}

/** @param {Camera} from @param {Camera} to @param {number} share @returns {Camera} */
function blend(from, to, share) {
  const turn = ((((to.heading - from.heading) % 360) + 540) % 360) - 180;
  return {
    at: between(from.at, to.at, share),
    heading: from.heading + turn * share,
    scale: from.scale + (to.scale - from.scale) * share,
  };
}

export class FollowingMap {
  /** @type {{progress: Progress, from: Camera, to: Camera, since: number} | undefined} */
  #scene;
  #frame = 0;
  #background = new Background(typed("background", HTMLCanvasElement), byId("credit"), () => this.redraw());
  #still = matchMedia("(prefers-reduced-motion)");

  /** @param {Link} link */
  constructor(link) {
    this.nearby = new Nearby(link, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(byId("map"));
  }

  /** @param {Progress} progress */
  show(progress) {
    const { line, fix } = progress;
    const pose = progress.pose ?? (line.length > 1 ? { at: line[0], heading: bearing(line[0], line[1]) } : undefined);
    if (!pose) return;
    // A fast vehicle sees further ahead.
    const to = { ...pose, scale: (fix?.speed ?? 0) > 12 ? 0.8 : 1.5 };
    const old = this.#scene;
    if (old && JSON.stringify(old.to) === JSON.stringify(to)) old.progress = progress;
    else
      this.#scene = { progress, to, from: old ? blend(old.from, old.to, this.#share(old.since)) : to, since: performance.now() };
    this.nearby.follow(pose.at);
    this.redraw();
  }

  redraw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  /** How much of a glide is done. @param {number} since */
  #share(since) {
    return this.#still.matches ? 1 : Math.min(1, (performance.now() - since) / glide);
  }

  #draw() {
    const { clientWidth, clientHeight } = byId("map");
    if (!this.#scene || clientHeight === 0) return;
    const { progress, from, to, since } = this.#scene;
    const share = this.#share(since);
    const camera = blend(from, to, share);
    const view = viewOf(camera, clientWidth, clientHeight);
    const pen = penOf(typed("streets", HTMLCanvasElement), clientWidth, clientHeight);
    Object.assign(pen, { lineCap: "round", lineJoin: "round" });
    this.#background.draw(view);
    const visible = drawStreets(pen, view, this.nearby.streets);
    drawRoute(pen, view, progress);
    drawStreetNames(pen, view, visible, view.toScreen(camera.at));
    if (progress.pose) drawVehicle(pen, view.toScreen(camera.at));
    if (share < 1) this.redraw();
  }
}
