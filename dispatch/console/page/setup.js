// The set-up page: a network's map, fleet, districts, depot and tips.

/** @import {Child} from "./dom.js" */
/** @import {Network, Point} from "./types.js" */
/** @import {StoredNetwork} from "./week-types.js" */
import { download, explain, get, send } from "./api.js";
import { secondsPerCost } from "./clock.js";
import { field } from "./dialog.js";
import { el, notify, option, quiet } from "./dom.js";
import { cost, count, number } from "./format.js";
import { districtsOf, networkIds, networkPath } from "./networks.js";
import { preferNetwork } from "./opening.js";
import { action, showPage, table } from "./pages.js";
import { SiteMap } from "./site-map.js";
import { sizeText } from "./sizes.js";
import { noteList, parseOptions, suggestions, uploadMap } from "./upload.js";

/** @typedef {"map" | "fleet" | "districts" | "sites"} Part */

const usualTipMinutes = 15;

/** Opens the page, and first asks for a map if there is none. @param {string} [preferred] A network's id. */
export async function setUp(preferred) {
  const ids = await networkIds();
  if (ids.length === 0) return uploadAndShow();
  await new Setup(ids.find((id) => id === preferred) ?? ids[0], ids).open();
}

/** @param {string} [id] */
async function uploadAndShow(id) {
  const stored = await uploadMap(id);
  if (stored) await new Setup(stored.id, await networkIds()).open(stored);
}

/** @param {string} part @param {string} title @param {...Child} children */
function section(part, title, ...children) {
  return el("section", { "data-part": part }, el("h3", {}, title), ...children);
}

/** A street at a junction, to say where that is. @param {Network} network @param {string} node */
function whereIs({ edges }, node) {
  return edges.find(({ from, to, name }) => name && (from === node || to === node))?.name ?? `junction ${node}`;
}

class Setup {
  #panel = el("div", { id: "steps" });
  #hint = el("p", { id: "hint", role: "status" });
  #map = new SiteMap((at) => this.#place?.(at));
  /** What the next click on the map does. @type {((at: Point) => void) | undefined} */
  #place;
  /** The answer to each part's last change, or why it was refused. @type {Partial<Record<Part, StoredNetwork | string>>} */
  #results = {};
  /** Each part's last change, to be sent again with other options. @type {Partial<Record<Part, {body: object, options: string}>>} */
  #sent = {};
  /** Each change repeats the notes on the network as a whole, which are shown once. @type {Set<string>} */
  #shown = new Set();

  /** @param {string} id @param {string[]} ids */
  constructor(id, ids) {
    this.id = id;
    this.ids = ids;
  }

  /** @param {StoredNetwork} [uploaded] */
  async open(uploaded) {
    this.#results.map = uploaded;
    await this.#load(true);
    preferNetwork(this.id);
    const picker = document.createElement("select");
    picker.append(...this.ids.map((id) => option(id)));
    picker.value = this.id;
    picker.onchange = () => setUp(picker.value).catch((error) => notify(explain(error), "bad"));
    const find = document.createElement("input");
    Object.assign(find, { name: "find-site", placeholder: "Find a street", ariaLabel: "Find a street" });
    find.onchange = () => this.#map.find(find.value) || notify("No such street.", "bad");
    const tools = el(
      "div",
      { class: "row" },
      find,
      action("zoom-in", "+", () => this.#map.zoom(1.5)),
      action("zoom-out", "−", () => this.#map.zoom(1 / 1.5)),
      action("fit", "All", () => this.#map.fit()),
    );
    showPage(
      "Set up",
      [
        el("label", { class: "inline" }, "Network", picker),
        action("download", "Download", () => download(networkPath(this.id), `${this.id}.json`)),
        action("new-map", "Upload another map", () => uploadAndShow()),
      ],
      el("div", { id: "setup" }, el("div", { id: "site-chart" }, this.#map.element, tools, this.#hint), this.#panel),
    );
  }

  async #load(fit = false) {
    /** @type {Network} */
    const network = await get(networkPath(this.id));
    const drawn = network.nodes.every((node) => node.at);
    if (drawn) this.#map.show(network, fit);
    this.#hint.textContent = drawn ? "" : "This network has no coordinates, so there is no map to show.";
    // What the map's notes say of a missing fleet or depot is out of date once those have been given.
    const { map, fleet, sites } = this.#results;
    const settled = [...(typeof fleet === "object" ? ["--fleet", "--capacity"] : []), typeof sites === "object" && "--depot"];
    const notes = (typeof map === "object" && map.notes) || [];
    this.#shown = new Set(notes.filter((note) => settled.some((flag) => flag && note.includes(flag))));
    this.#panel.replaceChildren(
      this.#streets(network),
      this.#fleet(network),
      this.#districts(network),
      this.#sites(network, drawn),
    );
  }

  /** @param {Part} part @param {object} body @param {string} options Import options, one a line. */
  async #change(part, body, options = "") {
    this.#place = undefined;
    this.#sent[part] = { body, options };
    this.#hint.textContent = "Saving…";
    try {
      this.#results[part] = await send("PUT", `${networkPath(this.id)}/${part}?${parseOptions(options)}`, body);
    } catch (error) {
      this.#results[part] = explain(error).replace(/^body: (--\w+: )?/, "");
    }
    await this.#load().catch((error) => this.#hint.replaceChildren(explain(error)));
  }

  /** @param {Part} part @param {Network} network */
  #result(part, network) {
    const result = this.#results[part];
    return typeof result === "string"
      ? [el("p", { class: "bad", role: "alert" }, `Not saved: ${result}`), this.#retry(part, result)]
      : noteList(result, network, this.#shown);
  }

  /** Lets the user give the import option that a file's refusal asks for. @param {Part} part @param {string} refusal */
  #retry(part, refusal) {
    const sent = this.#sent[part];
    if (!(sent?.body instanceof File) || !/ --[a-z]/.test(refusal)) return undefined;
    /** @param {string} option */
    const retry = (option) => this.#change(part, sent.body, `${sent.options}\n${option}`);
    if (refusal.includes("--decimal")) {
      return el(
        "div",
        { class: "row" },
        action("decimal-point", "It writes 1,234.5", () => retry("decimal=.")),
        action("decimal-comma", "It writes 1.234,5", () => retry("decimal=,")),
      );
    }
    const input = Object.assign(document.createElement("input"), { name: "option" });
    return el(
      "div",
      {},
      field("The option that it asks for", input),
      action("retry", "Try again", () => retry(input.value)),
    );
  }

  /** A file is sent as soon as it is chosen. @param {Part} part @param {string} label */
  #picker(part, label) {
    const input = Object.assign(document.createElement("input"), { type: "file", name: part });
    input.onchange = () => input.files?.length && this.#change(part, input.files[0]);
    return field(label, input);
  }

  /** @param {Network} network */
  #streets(network) {
    const work = network.edges.filter((edge) => edge.required);
    const names = new Set(work.flatMap((edge) => edge.name ?? [])).size;
    return section(
      "map",
      "1. Map",
      el(
        "p",
        {},
        `${count(network.edges.length, "piece")} of street, ${number(work.length)} with work${names ? `, on ${count(names, "named street")}` : ""}.`,
      ),
      !secondsPerCost(network) &&
        el(
          "p",
          { class: "warn" },
          "It has no driving times, so its shifts can have no clock. Replace the map, and give a driving speed.",
        ),
      ...this.#result("map", network),
      el(
        "div",
        { class: "row" },
        action("replace-map", suggestions(this.id).length > 0 ? "Take this advice, or replace the map" : "Replace the map", () =>
          uploadAndShow(this.id),
        ),
      ),
    );
  }

  /** @param {Network} network */
  #fleet(network) {
    const { vehicles = [], capacity } = network;
    const seconds = secondsPerCost(network);
    /** @param {number} [length] */
    const hours = (length) => (length && seconds ? number((length * seconds) / 3600) : "–");
    const rows = vehicles.map((v) => [
      v.name ?? v.id,
      number(v.capacity ?? capacity),
      hours(v.shift_length ?? network.shift_length),
      sizeText(v) || "–",
      v.device ?? "–",
    ]);
    return section(
      "fleet",
      "2. Fleet",
      rows.length > 0
        ? table(["Vehicle", "Holds", "Hours", "Size", "Tracker"], rows)
        : quiet("None yet. A shift gets one vehicle for each load of its work."),
      this.#picker("fleet", "A spreadsheet with a row for each vehicle: its name, capacity, and any sizes or hours"),
      ...this.#result("fleet", network),
    );
  }

  /** @param {Network} network */
  #districts(network) {
    const names = districtsOf(network).map(([name, edges]) => `${name} (${number(edges.length)})`);
    return section(
      "districts",
      "3. Districts",
      names.length > 0 ? el("p", {}, names.join(", ")) : quiet("None. Without them, a shift takes the whole network."),
      this.#picker("districts", "A GeoJSON file with an outline for each round or day"),
      ...this.#result("districts", network),
    );
  }

  /** @param {string} what @param {(at: Point) => void} place */
  #awaitClick(what, place) {
    this.#place = place;
    this.#hint.textContent = `Click the map where ${what} is.`;
    this.#map.element.focus();
  }

  /** @param {Network} network @param {boolean} drawn */
  #sites(network, drawn) {
    const [tips, seconds] = [network.refill_sites ?? [], secondsPerCost(network)];
    const minutes = Object.assign(document.createElement("input"), {
      name: "tip-minutes",
      type: "number",
      min: "0",
      value: String(usualTipMinutes),
    });
    /** @param {{node?: string, at?: Point, cost?: number}[]} list */
    const setTips = (list) => this.#change("sites", { refill_sites: list.length > 0 ? list : [{ node: network.depot }] });
    const unload = Object.assign(document.createElement("input"), {
      type: "checkbox",
      name: "final-unload",
      checked: network.final_unload,
    });
    unload.onchange = () => this.#change("sites", { final_unload: unload.checked });
    /** @param {number} [value] */
    const visit = (value = 0) => (seconds ? `${number((value * seconds) / 60)} min` : cost(value, network.cost_unit));
    return section(
      "sites",
      "4. Depot and tips",
      el(
        "div",
        { class: "row spread" },
        `Depot: ${whereIs(network, network.depot)}`,
        drawn &&
          action("place-depot", "Place the depot", () =>
            this.#awaitClick("the depot", (at) => this.#change("sites", { depot: { at } })),
          ),
      ),
      tips.length === 0 && quiet("No tip or salt barn yet: vehicles unload or reload at the depot."),
      ...tips.map((tip, i) =>
        el(
          "div",
          { class: "row spread" },
          `Tip ${i + 1}: ${whereIs(network, tip.node)}, ${visit(tip.cost)} a visit`,
          action("remove-tip", "Remove", () => setTips(tips.toSpliced(i, 1))),
        ),
      ),
      drawn &&
        el(
          "div",
          { class: "row spread" },
          el("label", { class: "inline" }, Boolean(seconds) && "Minutes a visit", Boolean(seconds) && minutes),
          action("add-tip", "Add a tip", () =>
            this.#awaitClick("the tip", (at) =>
              setTips([...tips, { at, cost: seconds ? (60 * Number(minutes.value)) / seconds : 0 }]),
            ),
          ),
        ),
      el("label", { class: "inline" }, unload, "Vehicles unload before they go home"),
      ...this.#result("sites", network),
    );
  }
}
