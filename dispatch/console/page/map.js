// The map: a camera, two layers, and when to draw each.

/** @import {View} from "./background.js" */
/** @import {Selection} from "./details.js" */
/** @import {Mark} from "./fleet-layer.js" */
/** @import {Streets} from "./streets.js" */
/** @import {Point} from "./types.js" */
/** @import {Watch} from "./watch.js" */
import { Background } from "./background.js";
import { Camera } from "./camera.js";
import { byId, typed } from "./dom.js";
import { drawFleet, marksOf } from "./fleet-layer.js";
import { listen } from "./gestures.js";
import { placeOf } from "./positions.js";
import { onDuty } from "./state.js";
import { StreetLayer } from "./street-layer.js";
import { boxOf } from "./streets.js";

/** Milliseconds that the camera must rest before the streets are painted again. */
const rest = 120;

/** The part of the map that a shift on some districts needs, and for any other shift the whole. @param {Watch} watch */
function workBox({ shift, streets, live }) {
  if (!shift.districts?.length) return streets.box;
  const work = [...live.tasks.keys()].flatMap((task) => streets.byId.get(task)?.line ?? []);
  return work.length > 0 ? boxOf([...work, streets.at(streets.network.depot)]) : streets.box;
}

export class MapView {
  #camera = new Camera();
  #background = new Background(typed("background", HTMLCanvasElement), byId("credit"), () => this.#request());
  /** @type {{watch: Watch, layer: StreetLayer, marks: Mark[], selection: Selection} | undefined} */
  #scene;
  /** What the camera keeps in view until the user moves it. @type {Streets["box"] | undefined} */
  #fitted;
  #frame = 0;
  #timer = 0;
  #paintAfter = 0;

  /** @param {(selection: Selection) => void} select */
  constructor(select) {
    this.select = select;
    listen(byId("map"), this);
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width === 0) return;
      Object.assign(this.#camera, { width: contentRect.width, height: contentRect.height });
      if (this.#fitted) this.fit(this.#fitted);
      else this.#request();
    }).observe(byId("map"));
  }

  /** @returns {Point} */
  get centre() {
    return [this.#camera.width / 2, this.#camera.height / 2];
  }

  /** @param {Watch} watch @param {Selection} selection */
  show(watch, selection) {
    const old = this.#scene;
    const layer = old?.watch === watch ? old.layer : new StreetLayer(typed("street-layer", HTMLCanvasElement), watch.streets);
    this.#scene = { watch, layer, selection, marks: marksOf(watch) };
    if (old?.watch.shift.id !== watch.shift.id) this.fit(workBox(watch));
    else this.#request();
  }

  fit(box = this.#scene?.watch.streets.box) {
    if (box) this.#camera.fit(box);
    this.#fitted = box;
    this.#paintAfter = 0;
    this.#request();
  }

  /** Centres on a point, near enough to tell streets apart. @param {Point} point */
  goTo(point) {
    if (!this.#scene) return;
    [this.#camera.x, this.#camera.y] = point;
    this.#camera.scale = Math.max(this.#camera.scale, 70 / this.#scene.layer.block);
    this.#moved(0);
  }

  /** Shows all of some edges, and no nearer than goTo would. @param {string[]} edges */
  frame(edges) {
    if (!this.#scene) return;
    const { watch, layer } = this.#scene;
    // The selection's panel has just opened, and the observer has yet to hear that the map has shrunk.
    Object.assign(this.#camera, { width: byId("map").clientWidth, height: byId("map").clientHeight });
    this.#camera.fit(boxOf(edges.flatMap((edge) => watch.streets.byId.get(edge)?.line ?? [])));
    this.#camera.scale = Math.min(this.#camera.scale, 70 / layer.block);
    this.#moved(0);
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.#camera.pan(dx, dy);
    this.#moved(rest);
  }

  /** @param {number} factor */
  zoom(factor, about = this.centre) {
    this.#camera.zoom(factor, about);
    this.#moved(rest);
  }

  /** Selects the vehicle at a point of the screen, or else the nearest street. @param {Point} point @param {number} within */
  pick(point, within) {
    if (!this.#scene) return;
    const { watch } = this.#scene;
    const { state, streets } = watch;
    const vehicle = [...state.vehicles.values()].filter(onDuty).find((candidate) => {
      const [x, y] = this.#camera.toScreen(placeOf(watch, candidate));
      return Math.hypot(x - point[0], y - point[1]) < 9;
    });
    if (vehicle) this.select({ vehicle: vehicle.id });
    else this.select({ street: streets.nearest(this.#camera.toPlane(point), within / this.#camera.scale)?.edge.id });
  }

  /** @param {number} wait */
  #moved(wait) {
    this.#fitted = undefined;
    this.#paintAfter = performance.now() + wait;
    this.#request();
  }

  #request() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  /** The camera in longitude and latitude, if the network has them. @param {Streets} streets @returns {View | undefined} */
  #viewOf({ network, project, unproject }) {
    const camera = this.#camera;
    if (network.coordinates !== "lonlat") return undefined;
    return {
      width: camera.width,
      height: camera.height,
      toScreen: (lonLat) => camera.toScreen(project(lonLat)),
      toLonLat: (pixel) => unproject(camera.toPlane(pixel)),
    };
  }

  #draw() {
    if (!this.#scene || this.#camera.width === 0) return;
    const { watch, layer, marks, selection } = this.#scene;
    const wait = this.#paintAfter - performance.now();
    clearTimeout(this.#timer);
    if (wait > 0) {
      this.#timer = setTimeout(() => this.#request(), wait);
    } else {
      layer.paint(this.#camera, watch.state);
      // A large network is painted less often: twice a second at 12,000 streets.
      this.#paintAfter = performance.now() + watch.streets.all.length / 24;
    }
    layer.place(this.#camera);
    this.#background.draw(this.#viewOf(watch.streets));
    drawFleet(typed("fleet-layer", HTMLCanvasElement), this.#camera, watch, marks, selection);
  }
}
