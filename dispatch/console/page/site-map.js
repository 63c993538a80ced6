// The set-up page's map, on which the depot and the tips are placed.

/** @import {Network, Point} from "./types.js" */
import { Camera } from "./camera.js";
import { el } from "./dom.js";
import { listen } from "./gestures.js";
import { districtsOf } from "./networks.js";
import { StreetLayer } from "./street-layer.js";
import { boxOf, Streets } from "./streets.js";
import { drawLabel, drawSymbol, penOf } from "./symbols.js";

/** Milliseconds that the camera must rest before the streets are painted again. */
const rest = 120;
const label = "Map. Arrow keys pan, plus and minus zoom, 0 shows all, Enter picks the junction at the centre.";

export class SiteMap {
  #camera = new Camera();
  #streetCanvas = document.createElement("canvas");
  #siteCanvas = document.createElement("canvas");
  /** @type {{streets: Streets, layer: StreetLayer, districts: [string, Point][]} | undefined} */
  #scene;
  #fitted = true;
  #timer = 0;
  element = el(
    "div",
    { id: "site-map", tabindex: "0", role: "application", "aria-label": label },
    this.#streetCanvas,
    this.#siteCanvas,
  );

  /** @param {(at: Point) => void} choose Is given the coordinates of the junction nearest to a click. */
  constructor(choose) {
    this.choose = choose;
    listen(this.element, this);
    new ResizeObserver(([{ contentRect }]) => {
      Object.assign(this.#camera, { width: contentRect.width, height: contentRect.height });
      if (this.#fitted) this.fit();
      else this.#draw(0);
    }).observe(this.element);
  }

  /** @returns {Point} */
  get centre() {
    return [this.#camera.width / 2, this.#camera.height / 2];
  }

  /** @param {Network} network @param {boolean} fit */
  show(network, fit) {
    const streets = new Streets(network);
    /** @type {[string, Point][]} */
    const districts = districtsOf(network).map(([name, edges]) => {
      const { left, top, right, bottom } = boxOf(edges.flatMap(({ id }) => streets.byId.get(id)?.line ?? []));
      return [name, [(left + right) / 2, (top + bottom) / 2]];
    });
    this.#scene = { streets, districts, layer: new StreetLayer(this.#streetCanvas, streets) };
    if (fit) this.fit();
    else this.#draw(0);
  }

  fit() {
    if (this.#scene) this.#camera.fit(this.#scene.streets.box);
    this.#fitted = true;
    this.#draw(0);
  }

  /** Centres on the first street that a search finds, and reports whether there is one. @param {string} query */
  find(query) {
    const street = this.#scene?.streets.search(query)[0];
    if (!this.#scene || !street) return false;
    [this.#camera.x, this.#camera.y] = street.middle;
    this.zoom(Math.max(1, 70 / this.#scene.layer.block / this.#camera.scale));
    return true;
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.#camera.pan(dx, dy);
    this.#fitted = false;
    this.#draw(rest);
  }

  /** @param {number} factor */
  zoom(factor, about = this.centre) {
    this.#camera.zoom(factor, about);
    this.#fitted = false;
    this.#draw(rest);
  }

  /** @param {Point} point */
  pick(point) {
    const streets = this.#scene?.streets;
    if (!streets) return;
    const [x, y] = this.#camera.toPlane(point);
    /** @param {{id: string}} node */
    const distance = ({ id }) => Math.hypot(streets.at(id)[0] - x, streets.at(id)[1] - y);
    const { at } = streets.network.nodes.reduce((best, node) => (distance(node) < distance(best) ? node : best));
    if (at) this.choose(at);
  }

  /** @param {number} wait How long to put off painting the streets. */
  #draw(wait) {
    const camera = this.#camera;
    if (!this.#scene || camera.width === 0) return;
    const { streets, layer, districts } = this.#scene;
    clearTimeout(this.#timer);
    if (wait > 0) this.#timer = setTimeout(() => this.#draw(0), wait);
    else
      layer.paint(camera, {
        look: ({ edge }) => (!edge.required ? "none" : districts.length > 0 && !edge.district ? "outside" : "waiting"),
      });
    layer.place(camera);
    const pen = penOf(this.#siteCanvas, camera.width, camera.height);
    for (const [i, { node }] of (streets.network.refill_sites ?? []).entries()) {
      const [x, y] = camera.toScreen(streets.at(node));
      drawSymbol(pen, "site", [x, y]);
      drawLabel(pen, `Tip ${i + 1}`, [x + 12, y]);
    }
    const [x, y] = camera.toScreen(streets.at(streets.network.depot));
    drawSymbol(pen, "depot", [x, y - 9]);
    drawLabel(pen, "Depot", [x + 12, y - 12]);
    Object.assign(pen, { font: "600 15px system-ui, sans-serif", textAlign: "center" });
    for (const [name, at] of districts) drawLabel(pen, name, camera.toScreen(at), "#f4c15d");
  }
}
