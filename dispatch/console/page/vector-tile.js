// Paints a vector tile as a quiet background: land, water, roads and buildings, with no labels.

/** @import {Feature} from "./lib/tiles.js" */
/** @typedef {{layers: string[], colour: string, lineWidth?: number, only?: RegExp}} Rule */
import { PbfReader, VectorTile } from "./lib/tiles.js";

const land = "#eceae4";
const [line, area] = [2, 3];

/** In the order of painting, with the layers' names in the Protomaps, OpenMapTiles and Shortbread schemas. @type {Rule[]} */
const rules = [
  { layers: ["landuse", "landcover", "land", "park"], colour: "#d3e4c8", only: /park|forest|wood|grass|garden|cemetery|golf/ },
  { layers: ["water", "water_polygons", "ocean"], colour: "#b7d3e8" },
  { layers: ["water", "waterway", "water_lines"], colour: "#b7d3e8", lineWidth: 3 },
  { layers: ["buildings", "building"], colour: "#d6d2ca" },
  { layers: ["roads", "transportation", "streets"], colour: "#c9c5bd", lineWidth: 2 },
];

/** @param {Feature} feature */
function kindOf({ properties }) {
  return String(properties.kind ?? properties.class ?? properties["pmap:kind"]);
}

/**
 * Reads a tile, and returns what paints it on a square of side 1. A pixel is given in that unit.
 * @param {ArrayBuffer} data @returns {(pen: CanvasRenderingContext2D, pixel: number) => void}
 */
export function vectorPainter(data) {
  const tile = new VectorTile(new PbfReader(data));
  const shapes = rules.map((rule) => {
    const path = new Path2D();
    for (const layer of rule.layers.flatMap((name) => tile.layers[name] ?? [])) {
      for (let i = 0; i < layer.length; i++) {
        const feature = layer.feature(i);
        if (feature.type !== (rule.lineWidth ? line : area) || rule.only?.test(kindOf(feature)) === false) continue;
        for (const [first, ...rest] of feature.loadGeometry()) {
          path.moveTo(first.x / layer.extent, first.y / layer.extent);
          for (const { x, y } of rest) path.lineTo(x / layer.extent, y / layer.extent);
        }
      }
    }
    return { ...rule, path };
  });
  return (pen, pixel) => {
    pen.fillStyle = land;
    pen.fillRect(0, 0, 1, 1);
    for (const { colour, lineWidth, path } of shapes) {
      Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: (lineWidth ?? 0) * pixel });
      if (lineWidth) pen.stroke(path);
      else pen.fill(path);
    }
  };
}
