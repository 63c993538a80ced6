// The documents about whole streets, forecasts and schedules, as far as the console reads them.

/** @import {Point, Vehicle} from "./types.js" */
/**
 * @typedef {{id: string, edges: number, tasks: number, notes?: string[], warnings?: string[]}} StoredNetwork
 * @typedef {{name?: string, near?: string, from?: string, to?: string, edges?: string[]}} Stretch
 * @typedef {{name?: string, edges: string[], cross_streets?: string[], districts?: string[]}} WholeStreet
 * @typedef {{task: string, reason: string, detail?: string}} Unserved
 * @typedef {{edges?: string[], stranded: Unserved[], cancelled?: string[], stopped?: string[]}} Preview
 * @typedef {{shift: string, starts_at: string, open?: boolean, tasks: number, done: number, first_done?: string,
 *   last_done?: string, vehicles?: string[], cancelled?: number, unserved?: Unserved[], expected?: string}} StreetShift
 * @typedef {{name?: string, answer: string, time_zone: string, shifts: StreetShift[]}} StreetHistory
 * @typedef {{n: number, text: string, serve?: boolean, refill?: boolean}} SheetManoeuvre
 * @typedef {{steps: {edge: string, serve?: boolean}[], manoeuvres: SheetManoeuvre[], geometry?: {coordinates: Point[]}}} SheetRoute
 * @typedef {{vehicle: string, name?: string, finish: number, tasks: number, served: number, refills: number,
 *   break?: {before: number, time: number, length: number}, route?: SheetRoute, times?: number[]}} VehicleForecast
 * @typedef {{entry: number, from: number, finish: number, final_cost: number, left: Unserved[], vehicles: VehicleForecast[]}} ShiftForecast
 * @typedef {{day: string, starts: string, ends: string, districts?: string[], vehicles?: Vehicle[], carry_over?: boolean,
 *   only_carry_over?: boolean}} ScheduleDay
 * @typedef {{network: string, policy: string, time_zone: string, days: ScheduleDay[], open_minutes_before?: number,
 *   paused?: boolean}} Schedule
 * @typedef {{shift: string, starts_at: string, problem?: string, no_work?: boolean}} ScheduledShift
 * @typedef {{id: string, schedule: Schedule, last?: ScheduledShift, next: ScheduledShift[]}} StoredSchedule
 */

export {};
