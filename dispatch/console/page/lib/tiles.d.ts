// The part of tiles.js that the pages use.
export class PMTiles {
  constructor(url: string);
  getZxy(z: number, x: number, y: number): Promise<{ data: ArrayBuffer } | undefined>;
}
export class PbfReader {
  constructor(data: ArrayBuffer);
}
export interface Feature {
  /** 1 is a point, 2 a line and 3 an area. */
  type: number;
  properties: Record<string, string | number | boolean>;
  loadGeometry(): { x: number; y: number }[][];
}
export class VectorTile {
  constructor(reader: PbfReader);
  layers: Record<string, { length: number; extent: number; feature(index: number): Feature } | undefined>;
}
