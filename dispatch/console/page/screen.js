// Puts the shift on the page, and routes what the user does.

/** @import {Selection} from "./details.js" */
/** @import {Watch} from "./watch.js" */
import { explain } from "./api.js";
import { dayAndTime } from "./clock.js";
import { showForecastPage, yetToStart } from "./day-forecast.js";
import { showDetails } from "./details.js";
import { giveDevice, showDevices } from "./devices.js";
import { byId, notify, patch, typed } from "./dom.js";
import { showDriverLink } from "./driver-link.js";
import { exportShift } from "./export.js";
import { showFigures } from "./figures.js";
import { startFinder } from "./finder.js";
import { showForecast } from "./forecast.js";
import { showEvents, showUnserved, showVehicles } from "./lists.js";
import { MapView } from "./map.js";
import { openShift } from "./opening.js";
import { shiftActions } from "./operator.js";
import { runningBeside } from "./other-shifts.js";
import { closePage } from "./pages.js";
import { placeOf } from "./positions.js";
import { askAboutStreet } from "./resident.js";
import { showSchedules } from "./schedules.js";
import { signOut } from "./session.js";
import { setUp } from "./setup.js";
import { showStanding } from "./standing.js";
import { streetActions } from "./street-actions.js";
import { showLegend } from "./symbols.js";
import { Timeline } from "./timeline.js";
import { chooseStreet, stretchOf } from "./whole-street.js";
import { forgetFailure, showWhy } from "./why.js";

/** @param {string} text @param {string} tone */
export function showLink(text, tone) {
  patch(byId("link"), [text]);
  byId("link").className = tone;
}

/** The network, hours, work and policy of a shift. @param {Watch} watch */
function about({ shift, streets, clock, opening: { terms = {} } }) {
  const parts = [
    streets.network.name ?? shift.network,
    clock.start && dayAndTime(clock.start) + (clock.end ? ` to ${clock.rough(clock.end)}` : ""),
    terms.districts?.join(", "),
    terms.carry_over_from && `carry-over from ${terms.carry_over_from}`,
    shift.not_carried_over && `tasks not carried over, as the network lacks them: ${shift.not_carried_over.length}`,
    terms.confidence && `${Math.round(1000 * terms.confidence) / 10}% confidence`,
    `policy ${shift.policy}${shift.policy_version ? `@${shift.policy_version}` : ""}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** Shows the header's buttons that suit a shift's state, and none without one. @param {Watch} [watch] */
function showTools(watch, operate = false) {
  const state = operate ? watch?.live : undefined;
  const [givesWork, finished] = [state?.givesWork ?? false, state?.finished ?? false];
  const ending = Boolean(state) && !givesWork && !finished;
  const suits = {
    sheets: watch?.live.givesWork,
    export: watch,
    join: givesWork,
    switch: givesWork,
    end: givesWork,
    "end-now": ending,
    resume: ending || finished,
    delete: finished || (givesWork && watch && yetToStart(watch)),
  };
  for (const [id, shown] of Object.entries(suits)) byId(id).hidden = !shown;
}

export class Screen {
  /** @type {Watch | undefined} */
  watch;
  operator = false;
  #connected = false;
  /** @type {Selection} */
  #selection = {};
  #frame = 0;
  #map = new MapView((selection) => this.#select(selection));
  #timeline = new Timeline(() => this.refresh());

  constructor() {
    showLegend();
    startFinder(
      () => this.watch,
      (street) => this.#visit(street.edges.length > 1 ? { whole: { street, from: "", to: "" } } : { street: street.edges[0] }),
    );
    byId("routine").addEventListener("change", () => this.refresh());
    addEventListener("hashchange", closePage);
    document.addEventListener("click", async ({ target }) => {
      byId("menu").ariaExpanded = String(target === byId("menu") && byId("menu").ariaExpanded !== "true");
      // A link to the shift that is already shown changes no hash.
      if (target instanceof HTMLAnchorElement && byId("page").contains(target) && target.hash === location.hash) closePage();
      const source = target instanceof Element && target.closest("[data-act]");
      if (!(source instanceof HTMLElement)) return;
      try {
        await this.#act(source.dataset.act ?? "", source.dataset.id ?? "");
      } catch (error) {
        notify(explain(error), "bad");
      }
    });
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !typed("dialog", HTMLDialogElement).open) this.#select({});
    });
  }

  /** Whether another shift may take this one's place unasked. */
  get idle() {
    return (
      !this.watch || (this.watch.state.finished && !this.#selection.street && !this.#selection.whole && !this.#selection.vehicle)
    );
  }

  /** @param {Watch} watch */
  show(watch) {
    if (watch.shift.id !== this.watch?.shift.id) this.#selection = {};
    this.watch = watch;
    this.#connected = true;
    document.title = `${watch.shift.id} · arcfleet`;
    this.refresh();
  }

  /** @param {import("./types.js").ShiftSummary[]} shifts */
  noteShifts(shifts) {
    if (!this.watch) return;
    const othersRunning = runningBeside(this.watch, shifts).length > 0;
    if (othersRunning !== this.watch.othersRunning) this.refresh();
    this.watch.othersRunning = othersRunning;
  }

  /** Shows a message in place of a shift. @param {string} message */
  clear(message) {
    this.watch = undefined;
    byId("shift").hidden = true;
    Object.assign(byId("empty"), { hidden: false, textContent: message });
    byId("about").textContent = "";
    showTools();
    showLink("", "");
  }

  /** Keeps the last picture, and says that it is stale. @param {string} cause */
  lose(cause) {
    this.#connected = false;
    showLink(`▲ Reconnecting. ${cause}`, "bad");
    this.refresh();
  }

  refresh() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.watch) this.#render(this.watch);
    });
  }

  /** @param {Watch} watch */
  #render(watch) {
    const { live } = watch;
    const operate = this.operator && this.#connected;
    byId("empty").hidden = true;
    byId("shift").hidden = false;
    byId("about").textContent = byId("about").title = about(watch);
    showTools(watch, operate);
    if (this.#connected && !live.finished)
      showLink(live.books.ending ? "● Ending" : "● Live", live.books.ending ? "warn" : "good");
    else if (this.#connected) showLink(watch.current ? "■ Finished" : "◀ Replay", "quiet");
    showFigures(watch);
    showStanding(watch);
    showForecast(watch, () => this.refresh());
    showVehicles(watch, this.#selection);
    showDevices(watch, operate);
    showUnserved(watch);
    showEvents(watch);
    showDetails(watch, this.#selection, operate && watch.current, (from, to) => this.#narrow(from, to));
    showWhy(watch, this.#selection, () => this.refresh());
    this.#timeline.show(watch);
    this.#map.show(watch, this.#selection);
  }

  /** @param {Selection} selection */
  #select(selection) {
    if (byId("details").contains(document.activeElement)) byId("map").focus();
    this.#selection = selection;
    forgetFailure();
    this.refresh();
  }

  /** Selects, and takes the map and the keyboard there. @param {Selection} selection */
  #visit(selection) {
    if (!this.watch) return;
    const { streets, state } = this.watch;
    this.#select(selection);
    this.#render(this.watch);
    const vehicle = state.vehicles.get(selection.vehicle ?? "");
    const point = vehicle ? placeOf(this.watch, vehicle) : streets.byId.get(selection.street ?? "")?.middle;
    if (point) this.#map.goTo(point);
    if (selection.whole) this.#map.frame(selection.whole.street.edges);
    byId("details").focus();
  }

  /** Selects a stretch of the selected street. @param {string} from @param {string} to */
  async #narrow(from, to) {
    const { whole } = this.#selection;
    if (!this.watch || !whole) return;
    // The lists change at once, so that an action taken before the answer comes is on the stretch that they show.
    const selection = { whole: { ...whole, from, to } };
    this.#selection = selection;
    try {
      selection.whole = await chooseStreet(this.watch, whole.street.edges[0], from, to);
      this.refresh();
    } catch (error) {
      notify(explain(error), "bad");
    }
  }

  /** @param {string} act @param {string} id */
  async #act(act, id) {
    const { watch } = this;
    const stretch = this.#selection.whole && stretchOf(this.#selection.whole);
    switch (act) {
      case "whole":
        return watch && this.#visit({ whole: await chooseStreet(watch, id) });
      case "history":
        return askAboutStreet(watch?.shift.network, stretch ?? { near: id });
      case "ask":
        return askAboutStreet(watch?.shift.network);
      case "schedules":
        return showSchedules(this.operator);
      case "forecast":
        return watch && showForecastPage(watch);
      case "export":
        return watch && exportShift(watch);
      case "street":
        return this.#visit({ street: id });
      case "vehicle":
        return this.#visit({ vehicle: id });
      case "decision": {
        const decision = this.watch?.journal.happenings[Number(id)];
        return this.#visit({ street: decision?.street, decision });
      }
      case "deselect":
        return this.#select({});
      case "zoom-in":
        return this.#map.zoom(1.5);
      case "zoom-out":
        return this.#map.zoom(1 / 1.5);
      case "fit":
        return this.#map.fit();
      case "driver-link":
        return this.watch && showDriverLink(this.watch, id);
      case "give-device":
        return this.watch && giveDevice(this.watch, id);
      case "sign-out":
        return signOut();
      case "set-up":
        return setUp(watch?.shift.network);
      case "open-shift":
        return openShift(this.watch);
      default:
        // The button may go once its action is done, and would take the focus with it.
        if (byId("details").contains(document.activeElement)) byId("details").focus();
        return watch && (stretch && act in streetActions ? streetActions[act]?.(watch, stretch) : shiftActions[act](watch, id));
    }
  }
}
