// The streets, painted once and then moved by the compositor while the user pans and zooms.

/** @import {Look, State} from "./state.js" */
/** @import {Street, Streets} from "./streets.js" */
import { Camera } from "./camera.js";
import { boxOf, extent } from "./streets.js";
import { drawLabel, looks, penOf, setStroke, trace } from "./symbols.js";

/** Pixels painted beyond each edge, so that a pan does not show a gap at once. */
const margin = 256;
const tilesAcross = 12;
/** In pixels. */
const [shortestNamed, nameSpacing] = [16, 100];

/** Neighbouring streets, with one path for each look. */
class Tile {
  /** @type {Map<Look, Path2D>} */
  paths = new Map();
  /** @type {Look[]} */
  #looks = [];

  /** @param {Street[]} streets */
  constructor(streets) {
    this.streets = streets;
    this.box = boxOf(streets.flatMap((street) => street.line));
  }

  /** Reports whether a street's look has changed. @param {Pick<State, "look">} state */
  refresh(state) {
    const now = this.streets.map((street) => state.look(street));
    if (now.every((look, i) => look === this.#looks[i])) return false;
    this.#looks = now;
    this.paths.clear();
    for (const [i, look] of now.entries()) {
      const path = this.paths.get(look) ?? new Path2D();
      trace(path, this.streets[i].line);
      this.paths.set(look, path);
    }
    return true;
  }
}

export class StreetLayer {
  #painted = new Camera();

  /** @param {HTMLCanvasElement} canvas @param {Streets} streets */
  constructor(canvas, streets) {
    this.canvas = canvas;
    const groups = Map.groupBy(streets.all, ({ middle }) => middle.map((v) => Math.floor((v * tilesAcross) / extent)).join());
    this.tiles = [...groups.values()].map((group) => new Tile(group));
    /** About how long a street is on the plane. */
    this.block = extent / Math.sqrt(streets.all.length || 1);
  }

  /** Paints, unless the picture would be the same. @param {Camera} camera @param {Pick<State, "look">} state */
  paint(camera, state) {
    const view = Object.assign(new Camera(), camera, { width: camera.width + 2 * margin, height: camera.height + 2 * margin });
    const tiles = this.tiles.filter((tile) => view.sees(tile.box));
    const changed = tiles.filter((tile) => tile.refresh(state));
    if (changed.length === 0 && JSON.stringify(view) === JSON.stringify(this.#painted)) return;
    this.#painted = view;
    const pen = penOf(this.canvas, view.width, view.height);
    const block = this.block * view.scale;
    // Lines thin out as streets crowd together.
    const weight = Math.max(0.4, Math.min(1.25, block / 22));
    pen.save();
    pen.translate(...view.toScreen([0, 0]));
    pen.scale(view.scale, view.scale);
    for (const [look, stroke] of looks) {
      setStroke(pen, stroke, weight / view.scale);
      for (const tile of tiles) {
        const path = tile.paths.get(look);
        if (path) pen.stroke(path);
      }
    }
    pen.restore();
    if (block > 35)
      this.#names(
        pen,
        tiles.flatMap((tile) => tile.streets),
      );
  }

  /**
   * Writes names along streets, where there is room. A map's pieces are often shorter than their street's name, so
   * the longest pieces are named first, and the names are kept apart.
   * @param {CanvasRenderingContext2D} pen @param {Street[]} streets
   */
  #names(pen, streets) {
    const pieces = streets.flatMap(({ edge, line, middle }) => {
      const [a, b] = [line[0], line[line.length - 1]].map((point) => this.#painted.toScreen(point));
      const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
      const length = Math.hypot(dx, dy);
      return edge.name && length > shortestNamed
        ? { name: edge.name, at: this.#painted.toScreen(middle), length, angle: Math.atan(dy / dx) }
        : [];
    });
    /** @type {typeof pieces} */
    const named = [];
    for (const piece of pieces.sort((a, b) => b.length - a.length)) {
      const crowded = named.some(
        ({ name, at }) => Math.hypot(at[0] - piece.at[0], at[1] - piece.at[1]) < (name === piece.name ? 3 : 1) * nameSpacing,
      );
      if (!crowded) named.push(piece);
    }
    for (const { name, at, angle } of named) {
      pen.save();
      pen.translate(...at);
      pen.rotate(angle);
      pen.textAlign = "center";
      drawLabel(pen, name, [0, -10], "#93a1b2");
      pen.restore();
    }
  }

  /** Moves the last painting to where the camera sees it. @param {Camera} camera */
  place(camera) {
    const [x, y] = camera.toScreen(this.#painted.toPlane([0, 0]));
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${camera.scale / this.#painted.scale})`;
  }
}
