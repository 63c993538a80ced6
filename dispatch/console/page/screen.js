// Puts the shift on the page, and routes what the user does.

/** @import {Selection} from "./details.js" */
/** @import {State} from "./state.js" */
/** @import {Watch} from "./watch.js" */
import { explain } from "./api.js";
import { dayAndTime } from "./clock.js";
import { showDetails } from "./details.js";
import { giveDevice, showDevices } from "./devices.js";
import { byId, notify, patch, typed } from "./dom.js";
import { showDriverLink } from "./driver-link.js";
import { showFigures } from "./figures.js";
import { startFinder } from "./finder.js";
import { showForecast } from "./forecast.js";
import { showEvents, showUnserved, showVehicles } from "./lists.js";
import { MapView } from "./map.js";
import { openShift, uploadNetwork } from "./opening.js";
import { shiftActions } from "./operator.js";
import { placeOf } from "./positions.js";
import { signOut } from "./session.js";
import { showStanding } from "./standing.js";
import { showLegend } from "./symbols.js";
import { Timeline } from "./timeline.js";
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

/** Shows the header's buttons that suit a shift's state, and none without one. @param {State} [state] */
function showTools(state) {
  const [givesWork, finished] = [state?.givesWork ?? false, state?.finished ?? false];
  const ending = Boolean(state) && !givesWork && !finished;
  const suits = {
    join: givesWork,
    switch: givesWork,
    end: givesWork,
    "end-now": ending,
    resume: ending || finished,
    delete: finished,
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
      (street) => this.#visit({ street }),
    );
    byId("routine").addEventListener("change", () => this.refresh());
    document.addEventListener("click", async ({ target }) => {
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
    return !this.watch || (this.watch.state.finished && !this.#selection.street && !this.#selection.vehicle);
  }

  /** @param {Watch} watch */
  show(watch) {
    if (watch.shift.id !== this.watch?.shift.id) this.#selection = {};
    this.watch = watch;
    this.#connected = true;
    document.title = `${watch.shift.id} · arcfleet`;
    this.refresh();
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
    showTools(operate ? live : undefined);
    if (this.#connected && !live.finished)
      showLink(live.books.ending ? "● Ending" : "● Live", live.books.ending ? "warn" : "good");
    else if (this.#connected) showLink(watch.current ? "■ Finished" : "◀ Replay", "quiet");
    showFigures(watch);
    showStanding(watch);
    showForecast(watch);
    showVehicles(watch, this.#selection);
    showDevices(watch, operate);
    showUnserved(watch);
    showEvents(watch);
    showDetails(watch, this.#selection, operate && watch.current);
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
    byId("details").focus();
  }

  /** @param {string} act @param {string} id */
  #act(act, id) {
    switch (act) {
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
      case "upload-network":
        return uploadNetwork();
      case "open-shift":
        return openShift(this.watch);
      default:
        // The button may go once its action is done, and would take the focus with it.
        if (byId("details").contains(document.activeElement)) byId("details").focus();
        return this.watch && shiftActions[act](this.watch, id);
    }
  }
}
