// Uploading a map, and showing what the import had to say.

/** @import {Network} from "./types.js" */
/** @import {StoredNetwork} from "./week-types.js" */
import { get, send } from "./api.js";
import { ask, field, text } from "./dialog.js";
import { el, quiet } from "./dom.js";
import { amountField, checkbox, idField } from "./fields.js";
import { count } from "./format.js";
import { districtsOf, networkIds, networkPath } from "./networks.js";

/** The import options that most depots need, with their labels. */
const usual = [
  ["demand-per-km", "Amount per km of street"],
  ["capacity", "What a vehicle holds"],
  ["drive-speed", "Driving speed"],
  ["serve-speed", "Working speed"],
];

/** The last upload, so that it can be repeated with other options. @type {{id: string, form: FormData, warnings: string[]} | undefined} */
let last;

/** The warnings that name an option ready for use, each with that option. @param {string} [id] A network's. */
export function suggestions(id) {
  return (last && last.id === id ? last.warnings : []).flatMap((note) => {
    const [option] = note.match(/--[a-z-]+ (?:'[^']+'|\d[\d.]*$)|--allow [a-z]+|(?<=give )--[a-z-]+$/) ?? [];
    return option ? [{ note, option }] : [];
  });
}

/** Fills a form's fields as they were at the last upload. @param {HTMLElement[]} fields @param {FormData} form */
function refill(fields, form) {
  for (const control of fields.flatMap((parent) => [...parent.querySelectorAll("input, textarea")])) {
    const value = form.get(control.getAttribute("name") ?? "");
    if (value instanceof File) {
      const chosen = new DataTransfer();
      chosen.items.add(value);
      Object.assign(control, { files: chosen.files });
    } else if (value !== null) Object.assign(control, { value });
  }
}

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
      ? field(label, el("input", { name, placeholder: name === "drive-speed" ? "30, or 20mph" : "10, or 6mph" }))
      : amountField(label, name),
  );
  const suggested = suggestions(id);
  const fields = [
    idField("Network id", "network", id),
    field("Map file", el("input", { name: "file", type: "file", required: "" })),
    quiet("OpenStreetMap, GeoJSON, a zipped shapefile, a spreadsheet of streets, or any other file that arcfleet imports."),
    el("div", { class: "columns" }, perKm, capacity),
    el("div", { class: "columns" }, drive, serve),
    quiet("Give a driving speed unless the map is from OpenStreetMap. A plain number is km/h. The rest may be left empty."),
    el(
      "fieldset",
      { id: "suggested", ...(suggested.length > 0 ? {} : { hidden: "" }) },
      el("legend", {}, "Tick the advice that you want to take"),
      ...suggested.map(({ note, option }) => checkbox("suggested", option, note[0].toUpperCase() + note.slice(1))),
    ),
    field("Other import options, one a line", el("textarea", { name: "options", rows: "2", placeholder: "shift-length=7h30m" })),
    quiet("This replaces a network with the same id, with its fleet, districts and sites. Open shifts keep theirs."),
  ];
  if (last && last.id === id) refill(fields, last.form);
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
    form.set("options", [text(form, "options"), ...form.getAll("suggested")].join("\n").trim());
    form.delete("suggested");
    stored = await send("PUT", `${networkPath(chosen)}?${importOptions(form)}`, /** @type {File} */ (form.get("file")));
    last = { id: chosen, form, warnings: stored?.warnings ?? [] };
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
