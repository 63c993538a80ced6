// Uploading a map, and showing what the import had to say.

/** @import {Network} from "./types.js" */
/** @import {StoredNetwork} from "./week-types.js" */
import { get, send } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { el, quiet } from "./dom.js";
import { amountField, idField } from "./fields.js";
import { count } from "./format.js";
import { districtsOf, networkIds, networkPath } from "./networks.js";

/** The import options that most depots need, with their labels. */
const usual = [
  ["demand-per-km", "Amount per km of street"],
  ["capacity", "What a vehicle holds"],
  ["drive-speed", "Driving speed"],
  ["serve-speed", "Working speed"],
];

/** Reads import options, one a line. @param {string} lines */
export function parseOptions(lines) {
  const query = new URLSearchParams();
  for (const line of lines.split("\n")) {
    // The notes name options as flags, so '--decimal "."' is read as well as 'decimal=.'.
    const [, name, value] = line.trim().match(/^-*([^=\s]+)\s*=?\s*(.*)$/) ?? [];
    if (name) query.append(name, value.replace(/^(["'])(.*)\1$/, "$2") || "true");
  }
  return query;
}

/** @param {FormData} form */
function importOptions(form) {
  const filled = usual.filter(([name]) => text(form, name)).map(([name]) => `${name}=${text(form, name)}`);
  return parseOptions([...filled, text(form, "options")].join("\n"));
}

/** What has been set up on a stored network, in words, or "". @param {string} id */
async function setUpSoFar(id) {
  if (!(await networkIds()).includes(id)) return "";
  /** @type {Network} */
  const network = await get(networkPath(id));
  const parts = { vehicle: network.vehicles, district: districtsOf(network), tip: network.refill_sites };
  const counts = Object.entries(parts).flatMap(([word, list]) => (list?.length ? count(list.length, word) : []));
  return new Intl.ListFormat("en-GB").format(counts);
}

/** Resolves to undefined if the user goes back. @param {string} [id] @returns {Promise<StoredNetwork | undefined>} */
export async function uploadMap(id) {
  const [perKm, capacity, drive, serve] = usual.map(([name, label]) =>
    name.endsWith("speed")
      ? field(label, el("input", { name, placeholder: "km/h, or such as 20mph" }))
      : amountField(label, name),
  );
  const fields = [
    idField("Network id", "network", id),
    field("Map file", el("input", { name: "file", type: "file", required: "" })),
    quiet("OpenStreetMap, GeoJSON, a zipped shapefile, a spreadsheet of streets, or any other file that arcfleet imports."),
    el("div", { class: "columns" }, perKm, capacity),
    el("div", { class: "columns" }, drive, serve),
    quiet("All four may be left empty. A map that has only lengths needs a driving speed; OpenStreetMap has its own."),
    field("Other import options, one a line", el("textarea", { name: "options", rows: "2", placeholder: "shift-length=7h30m" })),
    quiet("This replaces a network with the same id, with its fleet, districts and sites. Open shifts keep theirs."),
  ];
  /** @type {StoredNetwork | undefined} */
  let stored;
  let warnedOf = "";
  await ask("Upload a map", fields, "Upload", async (form) => {
    const chosen = text(form, "network");
    const lost = chosen !== warnedOf && (await setUpSoFar(chosen));
    if (lost) {
      warnedOf = chosen;
      throw new Error(
        `${chosen} has ${lost}. A new map drops all that, and the depot's place. Upload again to replace it, or give another id.`,
      );
    }
    stored = await send("PUT", `${networkPath(chosen)}?${importOptions(form)}`, /** @type {File} */ (form.get("file")));
  });
  return stored;
}

/** A note as a sentence, with names in place of the edges' ids that it ends with. @param {string} note @param {Network} network */
function plain(note, { edges }) {
  const [, text = note, ids = ""] = note.match(/^(.*streets.*) \(([^()]*)\)$/) ?? [];
  const names = ids.split(", ").map((id) => edges.find((edge) => edge.id === id)?.name ?? id);
  return text[0].toUpperCase() + text.slice(1) + (ids && ` (${[...new Set(names)].join(", ")})`);
}

/**
 * Lists the notes that need action, and folds the routine ones away.
 * @param {StoredNetwork | undefined} stored @param {Network} network
 * @param {Set<string>} shown The notes that the page has already. These are added to it.
 */
export function noteList(stored, network, shown) {
  const notes = (stored?.notes ?? []).filter((note) => !shown.has(note));
  const [warnings, routine] = [true, false].map((urgent) =>
    notes.filter((note) => urgent === Boolean(stored?.warnings?.includes(note))),
  );
  for (const note of notes) shown.add(note);
  /** @param {string[]} list */
  const items = (list) => el("ul", { class: "notes" }, ...list.map((note) => el("li", {}, plain(note, network))));
  return [
    warnings.length > 0 && el("div", { class: "warn" }, el("strong", {}, "Needs your attention"), items(warnings)),
    routine.length > 0 && el("details", {}, el("summary", {}, count(routine.length, "routine note")), items(routine)),
  ];
}
