// The background map of the console and the driver's page. With none set, this draws and fetches nothing.

/** @import {Point} from "./types.js" */
/** @typedef {{url?: string, archive?: boolean, vector?: boolean, attribution?: string, min_zoom: number, max_zoom: number}} Settings */
/** @typedef {{width: number, height: number, toScreen: (lonLat: Point) => Point, toLonLat: (pixel: Point) => Point}} View */
/** @typedef {(pen: CanvasRenderingContext2D, pixel: number) => void} Painter */
import { penOf } from "./symbols.js";

const tileSide = 256;
const [mostKept, mostInView] = [160, 120];
/** A missing tile is replaced by part of a coarser one, from up to so many levels above. */
const levelsUp = 4;
const retryAfter = 30_000;

/** Web Mercator, with the world as a square of side 1. @param {Point} lonLat @returns {Point} */
function toWorld([lon, lat]) {
  const sine = Math.sin((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180);
  return [lon / 360 + 0.5, 0.5 - Math.atanh(sine) / (2 * Math.PI)];
}

/** @param {number} x @param {number} y @returns {Point} */
function fromWorld(x, y) {
  return [(x - 0.5) * 360, (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI];
}

/** @param {CanvasImageSource} image @returns {Painter} */
function imagePainter(image) {
  return (pen) => pen.drawImage(image, 0, 0, 1, 1);
}

/** Keeps the values that were used last. @template T @param {Map<string, T>} cache @param {string} key @param {() => T} make */
function cached(cache, key, make) {
  const value = cache.get(key) ?? make();
  cache.delete(key);
  cache.set(key, value);
  if (cache.size > mostKept) cache.delete(cache.keys().next().value ?? "");
  return value;
}

export class Background {
  /** @type {Settings | undefined} */
  #settings;
  /** @type {import("./lib/tiles.js").PMTiles | undefined} */
  #archive;
  /** @type {Map<string, Promise<Painter | undefined>>} */
  #sources = new Map();
  /** @type {Map<string, {image?: HTMLCanvasElement, retryAt?: number}>} */
  #tiles = new Map();

  /** @param {HTMLCanvasElement} canvas @param {HTMLElement} credit @param {() => void} changed Asks for another draw. */
  constructor(canvas, credit, changed) {
    this.canvas = canvas;
    this.credit = credit;
    this.changed = changed;
    this.#readSettings();
  }

  async #readSettings() {
    try {
      this.#settings = await (await fetch("console/background.json")).json();
      this.changed();
    } catch {
      setTimeout(() => this.#readSettings(), retryAfter);
    }
  }

  /** @param {View | undefined} view Undefined for a network that is not in longitude and latitude. */
  draw(view) {
    const settings = this.#settings;
    this.canvas.hidden = this.credit.hidden = !view || !settings?.url;
    if (!view || !settings?.url) return;
    this.credit.textContent = settings.attribution ?? "";
    const { width, height } = view;
    const pen = penOf(this.canvas, width, height);
    const corners = [0, width].flatMap((x) => [0, height].map((y) => toWorld(view.toLonLat([x, y]))));
    const worldPixels = height / Math.hypot(corners[1][0] - corners[0][0], corners[1][1] - corners[0][1]);
    const z = Math.max(settings.min_zoom, Math.min(22, Math.round(Math.log2(worldPixels / tileSide))));
    const across = 2 ** z;
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const tiles = corners.map((corner) => Math.floor(corner[axis] * across));
      return [Math.max(0, Math.min(...tiles)), Math.min(across - 1, Math.max(...tiles))];
    });
    if ((right - left + 1) * (bottom - top + 1) > mostInView) return;
    for (let x = left; x <= right; x++) {
      for (let y = top; y <= bottom; y++) {
        const image = this.#tile(settings, z, x, y);
        if (!image) continue;
        /** @param {number} dx @param {number} dy */
        const corner = (dx, dy) => view.toScreen(fromWorld((x + dx) / across, (y + dy) / across));
        const [origin, east, south] = [corner(0, 0), corner(1, 0), corner(0, 1)];
        pen.save();
        pen.transform(east[0] - origin[0], east[1] - origin[1], south[0] - origin[0], south[1] - origin[1], ...origin);
        // The overlap hides the seams between tiles.
        pen.drawImage(image, 0, 0, 1.004, 1.004);
        pen.restore();
      }
    }
  }

  /** A tile's picture, or undefined until it has been made. @param {Settings} settings @param {number} z @param {number} x @param {number} y */
  #tile(settings, z, x, y) {
    const tile = cached(this.#tiles, `${z}/${x}/${y}`, () => ({ image: undefined, retryAt: 0 }));
    if (!tile.image && performance.now() >= (tile.retryAt ?? 0)) {
      tile.retryAt = performance.now() + retryAfter;
      this.#paint(settings, z, x, y).then((image) => {
        tile.image = image;
        if (image) this.changed();
      });
    }
    return tile.image;
  }

  /** @param {Settings} settings @param {number} z @param {number} x @param {number} y */
  async #paint(settings, z, x, y) {
    const finest = Math.min(z, settings.max_zoom);
    for (let level = finest; level >= Math.max(settings.min_zoom, finest - levelsUp); level--) {
      const parts = 2 ** (z - level);
      const painter = await this.#source(settings, level, Math.floor(x / parts), Math.floor(y / parts));
      if (!painter) continue;
      const side = tileSide * Math.min(2, Math.ceil(devicePixelRatio));
      const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
      const pen = canvas.getContext("2d");
      if (!pen) break;
      pen.setTransform(side * parts, 0, 0, side * parts, -(x % parts) * side, -(y % parts) * side);
      painter(pen, 1 / (tileSide * parts));
      return canvas;
    }
    return undefined;
  }

  /** @param {Settings} settings @param {number} z @param {number} x @param {number} y */
  #source(settings, z, x, y) {
    const key = `${z}/${x}/${y}`;
    return cached(this.#sources, key, () =>
      this.#fetch(settings, z, x, y).catch(() => {
        // The archive's reader would remember the failure.
        this.#archive = undefined;
        setTimeout(() => this.#sources.delete(key), retryAfter / 2);
        return undefined;
      }),
    );
  }

  /** @param {Settings} settings @param {number} z @param {number} x @param {number} y @returns {Promise<Painter | undefined>} */
  async #fetch({ url = "", archive, vector }, z, x, y) {
    const address = url.replaceAll("{z}", `${z}`).replaceAll("{x}", `${x}`).replaceAll("{y}", `${y}`);
    // Tile servers ask to be told which site is calling. They get its origin, never a link's token.
    const referrerPolicy = "origin";
    if (!archive && !vector) {
      const image = Object.assign(new Image(), { referrerPolicy, src: address });
      await image.decode();
      return imagePainter(image);
    }
    let data;
    if (archive) {
      const { PMTiles } = await import("./lib/tiles.js");
      this.#archive ??= new PMTiles(url);
      data = (await this.#archive.getZxy(z, x, y))?.data;
    } else {
      const response = await fetch(address, { referrerPolicy });
      if (!response.ok) throw new Error(`The tile server answered ${response.status}.`);
      data = await response.arrayBuffer();
    }
    if (!data) return undefined;
    if (!vector) return imagePainter(await createImageBitmap(new Blob([data])));
    return (await import("./vector-tile.js")).vectorPainter(data);
  }
}
