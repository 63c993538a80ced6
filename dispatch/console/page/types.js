// The parts of the dispatcher's documents that the console reads. contracts/spec has them whole.

/** @import {Stretch} from "./week-types.js" */
/**
 * @typedef {[number, number]} Point
 * @typedef {{max_weight?: number, max_height?: number, max_width?: number, max_length?: number}} Limits
 * @typedef {{weight?: number, height?: number, width?: number, length?: number}} Size
 * @typedef {{id: string, from: string, to: string, name?: string, one_way?: boolean, cost: number, required?: boolean,
 *   serve_cost?: number, demand?: number, both_sides?: boolean, priority?: number, shape?: Point[],
 *   except_for_access?: Limits, district?: string} & Limits} Edge
 * @typedef {{name?: string, coordinates?: string, cost_unit?: string, depot: string, capacity: number,
 *   shift_length?: number, final_unload?: boolean, refill_sites?: {node: string, cost?: number}[], nodes: {id: string, at?: Point}[], edges: Edge[], vehicles?: Vehicle[]}} Network
 * @typedef {{length: number, earliest?: number, latest: number}} Break
 * @typedef {{id: string, name?: string, device?: string, capacity?: number, shift_length?: number, start?: string, end?: string, break?: Break} & Size} Vehicle
 * @typedef {{edge: string, to: string, serve?: boolean}} Step
 * @typedef {{id: string, joins?: Vehicle, activity: string, node: string, remaining_capacity: number, cost?: number,
 *   silent?: boolean, task?: string, ahead?: string[], path?: Step[], break?: string, broke_down?: boolean}} VehicleState
 * @typedef {{id: string, status: string, vehicle?: string, pinned?: boolean, priority?: number, demand?: number,
 *   served?: number, remaining?: number, ended?: number, estimated?: boolean, skips?: number, carried_over?: boolean}} TaskState
 * @typedef {{task: string, services?: {vehicle?: string, amount?: number, estimated?: boolean}[],
 *   skips?: {vehicle: string, time?: number, reason?: string}[]}} TaskRecord
 * @typedef {{time?: number, serve_cost?: number, deadhead_cost?: number, expected_cost?: number, route_failures?: number,
 *   partial_serves?: number, refills?: number, skips?: number, ending?: boolean, resuming?: boolean}} Books
 * @typedef {{vehicles?: VehicleState[], tasks?: TaskState[], closed?: string[], reopened?: string[], books: Books,
 *   records?: TaskRecord[], finished?: boolean}} Changes
 * @typedef {{type: string, vehicle: string, node: string, task?: string, edge?: string, completed?: boolean,
 *   time?: number, reason?: string, weighed?: number}} VehicleEvent
 * @typedef {{type: string, edge?: string, task?: string, vehicle?: string, joins?: Vehicle, demand?: number,
 *   served?: number, done?: boolean, force?: boolean, street?: Stretch, until?: string}} Command
 * @typedef {{vehicle: string, action: string, task?: string}} Instruction
 * @typedef {{version: number, event?: VehicleEvent, command?: Command, policy?: {name: string}, changes: Changes,
 *   instructions?: Instruction[], repeated?: boolean, edges?: string[]}} Entry
 * @typedef {{task: string, priority?: number, demand?: number}} CarriedTask
 * @typedef {{starts_at?: string, ends_at?: string, confidence?: number, districts?: string[], tasks?: string[],
 *   carry_over_from?: string, carried_over?: CarriedTask[]}} Terms
 * @typedef {{vehicles: Vehicle[], terms?: Terms}} Opening
 * @typedef {{opening?: Opening, entries?: Entry[]}} JournalPage
 * @typedef {{task: string}} Pass
 * @typedef {{vehicle?: string, later?: number, owner?: string, tasks: Pass[]}} Trip
 * @typedef {{final_cost: number, finish: number, trips?: Trip[], left?: string[], more_vehicles?: number, more_time?: number,
 *   clear?: {priority: number, time: number}[]}} Forecast
 * @typedef {{id: string, network: string, policy: string, policy_version: number, status: string, entries: number,
 *   unserved?: {task: string, reason: string, detail?: string}[], forecast?: Forecast, not_carried_over?: string[],
 *   districts?: string[], closures?: {edges: string[], until: string}[]}} Shift
 * @typedef {{id: string, network: string, status: string, tasks_remaining: number, starts_at?: string}} ShiftSummary
 * @typedef {{task: string, reversed?: boolean, priority: number | null, terminals: Record<string, number | null>}} Candidate
 * @typedef {{vehicle: string, task: string, reason: string, rule?: string, candidates?: Candidate[], trip?: Pass[]}} Why
 * @typedef {{at: string, lon: number, lat: number, heading?: number, edge?: string, offset?: number,
 *   off_route?: boolean}} Position
 * @typedef {{role: string, name?: string, expires?: string}} Session
 */

export {};
