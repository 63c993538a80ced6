// The parts of the dispatcher's documents that the driver's page reads and writes. contracts/spec has them whole.

/** @import {Point, Position} from "../types.js" */

/**
 * @typedef {"start" | "straight" | "bear_left" | "left" | "sharp_left" | "bear_right" | "right" | "sharp_right" | "u_turn"
 *   | "roundabout" | "leave_roundabout" | "enter"} Turn
 * @typedef {{n: number, type: Turn, exit?: number, street?: string, same_street?: boolean, serve?: boolean,
 *   serve_after?: number, serve_for?: number, side?: "left" | "right", refill?: boolean}} Manoeuvre
 * @typedef {{n: number, edge: string, to: string, name?: string, serve?: boolean, refill?: boolean, point: number}} RouteStep
 * @typedef {{status: string, steps: RouteStep[], geometry?: {coordinates: Point[]}, manoeuvres: Manoeuvre[], name?: string,
 *   activity?: string, broke_down?: boolean, load?: number, capacity?: number, position?: Position, ignored?: string,
 *   break?: {earliest: string, latest: string, until?: string}}} RouteAhead
 * @typedef {{at: string, lon: number, lat: number, speed?: number, heading?: number, accuracy?: number}} Fix
 * @typedef {"full" | "tipped" | "skip" | "road_blocked" | "break_start" | "break_end" | "breakdown" | "repaired"} PressType
 * @typedef {{at: string, type: PressType, edges?: string[], reason?: string}} Press
 * @typedef {{name?: string, line: Point[]}} NearbyStreet
 */

export {};
