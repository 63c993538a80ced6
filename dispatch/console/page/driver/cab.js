// Joins the phone, the dispatcher and the page for one vehicle.

/** @import {Link} from "./link.js" */
/** @import {Outbox} from "./outbox.js" */
/** @import {Fix, Press, RouteAhead} from "./types.js" */
import { byId, patch } from "../dom.js";
import { showGuidance, showWarnings } from "./banner.js";
import { listenToButtons, showButtons } from "./buttons.js";
import { Connection } from "./connection.js";
import { guide, notice, pauses } from "./guidance.js";
import { vehicleId, watching } from "./link.js";
import { Locator } from "./locator.js";
import { FollowingMap } from "./map.js";
import { timeText } from "./phrases.js";
import { Progress } from "./progress.js";
import { recall, remember } from "./storage.js";
import { startTheme } from "./theme.js";
import { Voice } from "./voice.js";
import { WakeLock } from "./wake-lock.js";
import { say } from "./words.js";

/** In milliseconds. */
const [sendEvery, watchEvery, messageFor, unseenAfter] = [2000, 1000, 6000, 60_000];

export class Cab {
  /** @type {Progress | undefined} */
  #progress;
  #message = { text: "", until: 0 };
  /** When a watched vehicle's position last changed. */
  #seenAt = performance.now();
  #voice = new Voice();
  #wakeLock = new WakeLock();
  #locator = new Locator((fix) => this.#found(fix));

  /** @param {Link} link @param {Outbox} outbox */
  constructor(link, outbox) {
    this.link = link;
    this.outbox = outbox;
    this.map = new FollowingMap(link);
    this.connection = new Connection(link, outbox, {
      route: (route) => this.#receive(route),
      rejected: (reason) => this.#tell(say("refused", { reason })),
      changed: () => this.#show(),
    });
  }

  run() {
    const kept = /** @type {{path: string, route: RouteAhead, along: number} | null} */ (recall("route"));
    if (!watching && kept?.path === this.link.path)
      this.#progress = Object.assign(new Progress(kept.route), { along: kept.along });
    startTheme(() => this.map.redraw());
    listenToButtons(
      () => this.#progress,
      (press) => this.#press(press),
    );
    byId("sound").hidden = !this.#voice.available;
    document.addEventListener("click", ({ target }) => {
      this.#voice.touched(target === byId("sound"));
      this.#show();
    });
    setInterval(() => this.#show(), 1000);
    this.#show();
    return this.connection.run(watching ? watchEvery : sendEvery);
  }

  /** @param {RouteAhead} route */
  #receive(route) {
    this.#progress = new Progress(route, this.#progress);
    for (const { link, press } of this.outbox.reports) {
      if (press && link.path === this.link.path) this.#progress.giveUp(press);
    }
    const { position } = route;
    if (watching && position && position.at !== this.#progress.fix?.at) {
      // The dispatcher's heading lags at a turn, so it only starts things off.
      this.#progress.moveTo({ ...position, heading: this.#progress.fix ? undefined : position.heading });
      this.#seenAt = performance.now();
    }
    this.#keepRoute();
  }

  /** @param {Fix} fix */
  #found(fix) {
    this.outbox.add({ link: this.link, fix });
    if (!this.#progress?.fix) this.connection.hurry();
    this.#progress ??= new Progress({ status: "stand_by", activity: "expected", steps: [], manoeuvres: [] });
    this.#progress.moveTo(fix);
    this.#keepRoute();
    this.#show();
  }

  #keepRoute() {
    if (!watching) remember("route", { path: this.link.path, route: this.#progress?.route, along: this.#progress?.along });
  }

  /** @param {Omit<Press, "at">} press */
  #press(press) {
    this.outbox.add({ link: this.link, press: { ...press, at: new Date().toISOString() } });
    this.#progress?.giveUp(press);
    this.#keepRoute();
    this.connection.hurry();
    this.#tell(say("noted", { button: say(press.type) }));
  }

  /** @param {string} text */
  #tell(text) {
    if (text !== this.#message.text || performance.now() > this.#message.until) this.#voice.speak(text);
    this.#message = { text, until: performance.now() + messageFor };
    this.#show();
  }

  #show() {
    const [progress, { online, refusal }] = [this.#progress, this.connection];
    const route = progress?.route;
    const reports = this.outbox.reports.filter(({ link }) => link.path === this.link.path);
    const unsent = reports.flatMap(({ press }) => press?.type ?? []);
    // A driver whose shift is over is not followed home.
    const over = route?.status === "finished" && !route.broke_down;
    this.#locator.running = !watching && !over && !refusal;
    this.#wakeLock.wanted = !over;
    const guidance = refusal ? notice("linkRefused") : guide(progress, unsent, online);
    showGuidance(guidance, this.map.nearby.keepsLeft);
    this.#voice.follow(guidance);
    if (!watching) showButtons(progress, pauses(route, unsent));
    showWarnings([
      refusal && say("refused", { reason: refusal.message }),
      !online && `${say("noSignal")} ${reports.length > 0 ? say("waiting", { count: reports.length }) : ""}`,
      ...(watching ? [!over && performance.now() - this.#seenAt > unseenAfter && say("notSeen")] : this.#phoneWarnings()),
      performance.now() < this.#message.until && this.#message.text,
    ]);
    const facts = [
      route?.name ?? vehicleId,
      route?.capacity && say("load", { percent: Math.round((100 * (route.load ?? 0)) / route.capacity) }),
      route?.break && !route.break.until && say("breakDue", { time: timeText(route.break.latest) }),
      watching && say("watching"),
    ];
    patch(byId("vehicle"), [facts.filter(Boolean).join("\n")]);
    patch(byId("sound"), [this.#voice.label]);
    if (progress) this.map.show(progress);
  }

  #phoneWarnings() {
    const reason = this.connection.unusable;
    return [
      this.#locator.trouble || (reason && say("refused", { reason })),
      !this.outbox.durable && say("notKept"),
      isSecureContext && this.#wakeLock.wanted && this.#wakeLock.refused && say("mayLock"),
    ];
  }
}
