// How far along its route the vehicle is. The phone works this out itself, since the dispatcher's matcher is some
// seconds behind and may be out of reach. It decides only what is shown: the dispatcher keeps the record.

/** @import {Point} from "../types.js" */
/** @import {Fix, Manoeuvre, Press, RouteAhead} from "./types.js" */
import { bearing, between, metresBetween, offset, radiansInDegree } from "./plane.js";

/** Metres from the route, beyond a fix's own error, at which the vehicle has left it. */
const offRouteFrom = 35;
/** The metres over which a direction of travel is taken, for a phone that gives none. */
const courseOver = 32;
/** The metres by which a fix may fall back along the route and mean nothing. */
const jitter = 10;
/**
 * A route may pass a place twice. These turn each sign of the wrong pass into metres of distance from the route: a
 * metre further on than the vehicle can have come, a metre back, and facing the opposite way.
 */
const [aheadPenalty, behindPenalty, facingPenalty] = [0.1, 0.3, 25];

export class Progress {
  /** Metres from the start of the route. */
  along = 0;
  offRoute = false;
  /** @type {Fix | undefined} */
  fix;
  /** Where to draw the vehicle. @type {{at: Point, heading: number} | undefined} */
  pose;

  /** The place from which the course is measured. @type {Point | undefined} */
  #courseFrom;

  /** @param {RouteAhead} route @param {Progress} [before] The progress along the route that this one replaces. */
  constructor(route, before) {
    this.route = route;
    this.line = route.geometry?.coordinates ?? [];
    let length = 0;
    /** The metres to each point. */
    this.reached = this.line.map((point, i) => {
      length += i && metresBetween(this.line[i - 1], point);
      return length;
    });
    this.length = length;
    if (!before) return;
    const was = before.step;
    const same = was && route.steps.find(({ n, edge, to }) => n === was.n && edge === was.edge && to === was.to);
    if (same) this.along = this.startOf(same.n) + before.along - before.startOf(same.n);
    this.pose = before.pose;
    this.#courseFrom = before.#courseFrom;
    if (before.fix) this.moveTo(before.fix);
  }

  /** The metres to the start of a step, or to the route's end for one beyond it. @param {number} n */
  startOf(n) {
    const step = this.route.steps[n - this.route.steps[0]?.n];
    return step ? (this.reached[step.point] ?? 0) : this.length;
  }

  /** The step that the vehicle is on. It stays there while it stands at the step's end. */
  get step() {
    return this.route.steps.findLast(({ n }) => this.startOf(n) < this.along - 1) ?? this.route.steps.at(0);
  }

  /** The manoeuvre that the vehicle is in, and those after it. */
  get manoeuvres() {
    const [all, n] = [this.route.manoeuvres, this.step?.n ?? 0];
    return all.slice(all.findLastIndex((manoeuvre) => manoeuvre.n <= n));
  }

  /** A manoeuvre's steps to serve that the vehicle has not left behind. @param {Manoeuvre} manoeuvre */
  toServe(manoeuvre) {
    const from = Math.max(manoeuvre.n, this.step?.n ?? 0);
    const end = this.route.manoeuvres.find(({ n }) => n > manoeuvre.n)?.n ?? Infinity;
    return this.route.steps.filter(({ n, serve }) => serve && n >= from && n < end);
  }

  /**
   * Stops asking for the streets that a press gives up. With no signal, the dispatcher's answer may be long in coming.
   * @param {Omit<Press, "at">} press
   */
  giveUp({ type, edges }) {
    const { steps } = this.route;
    const refill = steps.find(({ n, refill }) => refill && n >= (this.step?.n ?? 0))?.n ?? Infinity;
    for (const step of steps) {
      if ((type === "skip" && edges?.includes(step.edge)) || (type === "full" && step.n <= refill)) step.serve = false;
    }
  }

  /** The part of the route between two distances along it. @param {number} from @param {number} to @returns {Point[]} */
  slice(from, to) {
    const inner = this.line.filter((_, i) => this.reached[i] > from && this.reached[i] < to);
    return this.line.length > 1 && to > from ? [this.#pointAt(from), ...inner, this.#pointAt(to)] : [];
  }

  /** @param {number} along */
  #pointAt(along) {
    const i = Math.max(1, this.reached.findLastIndex((reached) => reached < Math.min(along, this.length)) + 1);
    const share = (along - this.reached[i - 1]) / (this.reached[i] - this.reached[i - 1] || 1);
    return between(this.line[i - 1], this.line[i], Math.max(0, Math.min(1, share)));
  }

  /** @param {Fix} fix */
  moveTo(fix) {
    /** @type {Point} */
    const at = [fix.lon, fix.lat];
    /** @type {Point} */
    const from = this.fix ? [this.fix.lon, this.fix.lat] : at;
    const travelled = metresBetween(from, at);
    const course = this.#course(at);
    const heading = fix.heading ?? course;
    const best = this.#likeliest(at, this.along + travelled, heading);
    this.fix = fix;
    this.offRoute = best !== undefined && best.distance > offRouteFrom + (fix.accuracy ?? 0);
    if (best && !this.offRoute) {
      // A small step back is noise. Following it would let the vehicle creep backwards down the wrong pass.
      if (best.along > this.along || best.along < this.along - courseOver) this.along = best.along;
      const [behind, ahead] = [this.#pointAt(best.along - 8), this.#pointAt(best.along + 4)];
      const onRoute = best.distance < offRouteFrom / 2 && metresBetween(behind, ahead) > 1;
      if (onRoute) {
        this.pose = { at: this.#pointAt(best.along), heading: bearing(behind, ahead) };
        return;
      }
    }
    this.pose = { at, heading: heading ?? this.pose?.heading ?? 0 };
  }

  /** The direction of travel, each time that the vehicle has come far enough for it to be more than noise. @param {Point} at */
  #course(at) {
    this.#courseFrom ??= at;
    if (metresBetween(this.#courseFrom, at) < courseOver) return undefined;
    const course = bearing(this.#courseFrom, at);
    this.#courseFrom = at;
    return course;
  }

  /** @param {Point} at @param {number} furthest @param {number | undefined} heading */
  #likeliest(at, furthest, heading) {
    let best;
    for (let i = 1; i < this.line.length; i++) {
      const [[x, y], [dx, dy]] = [offset(this.line[i - 1], at), offset(this.line[i - 1], this.line[i])];
      const share = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
      const distance = Math.hypot(x - share * dx, y - share * dy);
      const along = this.reached[i - 1] + share * (this.reached[i] - this.reached[i - 1]);
      const facing = heading === undefined ? 1 : Math.cos(heading * radiansInDegree - Math.atan2(dx, dy));
      const score =
        distance +
        aheadPenalty * Math.max(0, along - furthest) +
        behindPenalty * Math.max(0, this.along - along - jitter) +
        (facingPenalty * (1 - facing)) / 2;
      if (!best || score < best.score) best = { score, distance, along };
    }
    return best;
  }
}
