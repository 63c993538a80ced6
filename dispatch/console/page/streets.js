// A network's streets as lines on a plane, and ways to look one up.

/** @import {Edge, Network, Point} from "./types.js" */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {{edge: Edge, name: string, line: Point[], middle: Point, tasks: string[]}} Street */

const backSide = ":back";
/** The longer side of the plane. Canvas paths are single precision, too coarse for raw degrees. */
export const extent = 4096;

/** @param {Point[]} points @returns {Box} */
export function boxOf(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

/** To the plane, and back. @param {Network} network @returns {((point: Point) => Point)[]} */
function projection(network) {
  const box = boxOf(network.nodes.flatMap((node) => (node.at ? [node.at] : [])));
  const squeeze = network.coordinates === "lonlat" ? Math.cos(((box.top + box.bottom) * Math.PI) / 360) : 1;
  const scale = extent / (Math.max((box.right - box.left) * squeeze, box.bottom - box.top) || 1);
  return [
    ([x, y]) => [(x - box.left) * squeeze * scale, (box.bottom - y) * scale],
    ([x, y]) => [box.left + x / (squeeze * scale), box.bottom - y / scale],
  ];
}

/** @param {Point} point @param {Point} from @param {Point} to */
function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - ax - along * dx, y - ay - along * dy);
}

/** Drops case and accents. @param {string} text */
function fold(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

export class Streets {
  /** @param {Network} network */
  constructor(network) {
    const [project, unproject] = projection(network);
    this.project = project;
    this.unproject = unproject;
    this.network = network;
    this.junctions = new Map(network.nodes.map((node) => [node.id, node.at && project(node.at)]));
    /** @type {Street[]} */
    this.all = network.edges.map((edge) => {
      const line = [this.at(edge.from), ...(edge.shape ?? []).map(project), this.at(edge.to)];
      const [a, b] = [line[(line.length - 1) >> 1], line[line.length >> 1]];
      const twice = edge.both_sides && !edge.one_way && edge.from !== edge.to;
      return {
        edge,
        line,
        name: edge.name || `Street ${edge.id}`,
        middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2],
        tasks: twice ? [edge.id, edge.id + backSide] : [edge.id],
      };
    });
    /** By edge id and by task id. */
    this.byId = new Map(this.all.flatMap((street) => street.tasks.map((task) => [task, street])));
    this.box = boxOf([[0, 0], ...this.all.flatMap((street) => street.line)]);
    this.folded = this.all.map((street) => fold(street.name));
    this.sites = network.refill_sites?.map((site) => site.node) ?? [network.depot];
  }

  /** @param {string} node @returns {Point} */
  at(node) {
    return this.junctions.get(node) ?? [0, 0];
  }

  /** @param {string} task */
  nameOf(task) {
    const street = this.byId.get(task);
    if (!street) return task;
    return task === street.edge.id ? street.name : `${street.name} (far side)`;
  }

  /** @param {Point} point @param {number} within */
  nearest(point, within) {
    let best;
    let least = within;
    for (const street of this.all) {
      for (let i = 1; i < street.line.length; i++) {
        const distance = distanceToSegment(point, street.line[i - 1], street.line[i]);
        if (distance < least) [best, least] = [street, distance];
      }
    }
    return best;
  }

  /** The street with this id, then those whose name has every word. @param {string} query */
  search(query) {
    if (!query.trim()) return [];
    const parts = fold(query).split(/\s+/);
    const exact = this.byId.get(query.trim());
    const named = this.all.filter(
      (street, i) => street !== exact && parts.every((part) => this.folded[i].includes(part) || street.edge.id === part),
    );
    return exact ? [exact, ...named] : named;
  }
}
