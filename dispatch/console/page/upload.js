// Uploading a map, and showing what the import had to say.

/** @import {Network} from "./types.js" */
/** @import {StoredNetwork} from "./week-types.js" */
import { send } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { el, quiet } from "./dom.js";
import { amountField, idField } from "./fields.js";
import { count } from "./format.js";
import { networkPath } from "./networks.js";

/** The import options that most depots need, with their labels. */
const usual = [
  ["demand-per-km", "Amount per km of street"],
  ["capacity", "What a vehicle holds"],
  ["drive-speed", "Driving speed (km/h)"],
  ["serve-speed", "Working speed (km/h)"],
];

/** @param {FormData} form */
function importOptions(form) {
  const query = new URLSearchParams();
  for (const [name] of usual) if (text(form, name)) query.append(name, text(form, name));
  for (const line of text(form, "options").split("\n")) {
    // The notes name options as flags, so "--allow pedestrian" is read as well as "allow=pedestrian".
    const [, name, value] = line.trim().match(/^-*([^=\s]+)\s*=?\s*(.*)$/) ?? [];
    if (name) query.append(name, value || "true");
  }
  return query;
}

/** Resolves to undefined if the user goes back. @param {string} [id] @returns {Promise<StoredNetwork | undefined>} */
export async function uploadMap(id) {
  const [perKm, capacity, drive, serve] = usual.map(([name, label]) => amountField(label, name));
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
  await ask("Upload a map", fields, "Upload", async (form) => {
    stored = await send(
      "PUT",
      `${networkPath(text(form, "network"))}?${importOptions(form)}`,
      /** @type {File} */ (form.get("file")),
    );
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
