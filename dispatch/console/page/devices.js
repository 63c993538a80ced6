// Trackers that report but belong to no vehicle, and giving one to a vehicle.

/** @import {Watch} from "./watch.js" */
/** @typedef {{device: string, format: string, at: string, lon?: number, lat?: number}} UnknownDevice */
import { get, pause, send, shiftPath } from "./api.js";
import { ask, text } from "./dialog.js";
import { button, byId, el, notify, patch, quiet } from "./dom.js";
import { choice } from "./fields.js";

const readEvery = 5000;
/** A tracker within this many degrees of latitude from a street, about 100 m, is said to be near it. */
const nearStreet = 0.001;

/** @param {Watch} watch */
async function readDevices(watch) {
  /** @type {{devices: UnknownDevice[]} | undefined} */
  const answer = await get("devices/unknown").catch(() => undefined);
  const known = new Set([...watch.live.vehicles.values()].map(({ joins }) => joins?.device));
  watch.unknownDevices = answer?.devices.filter(({ device }) => !known.has(device)) ?? [];
}

/** Keeps the list up to date until the signal. @param {Watch} watch @param {AbortSignal} signal @param {() => void} changed */
export async function followDevices(watch, signal, changed) {
  while (!signal.aborted) {
    const had = watch.unknownDevices.length;
    await readDevices(watch);
    if (had + watch.unknownDevices.length > 0) changed();
    await pause(readEvery);
  }
}

/** Streets' names are looked up once for each report, as the search reads every street. @type {WeakMap<UnknownDevice, string>} */
const places = new WeakMap();

/** @param {Watch} watch @param {UnknownDevice} device */
function placeText({ streets }, device) {
  const { lon, lat } = device;
  if (lon === undefined || lat === undefined || streets.network.coordinates !== "lonlat") return "";
  if (!places.has(device)) {
    const at = streets.project([lon, lat]);
    const street = streets.nearest(at, at[1] - streets.project([lon, lat + nearStreet])[1]);
    places.set(device, street ? `, near ${street.name}` : ", off this map");
  }
  return places.get(device);
}

/** @param {Watch} watch @param {boolean} operate */
export function showDevices(watch, operate) {
  const mostShown = 20;
  byId("devices").hidden = watch.unknownDevices.length === 0;
  byId("devices-count").textContent = String(watch.unknownDevices.length);
  const rows = watch.unknownDevices.slice(0, mostShown).map((device) => {
    const heard = quiet(` ${device.format}, ${new Date(device.at).toLocaleTimeString("en-GB")}${placeText(watch, device)}`);
    const give =
      operate && watch.clock.start && !watch.live.finished && button("give-device", device.device, "Give to a vehicle");
    return el("li", { "data-key": device.device }, el("span", {}, device.device, heard), give);
  });
  patch(byId("unknown-devices"), rows);
}

/** @param {Watch} watch @param {string} device */
export function giveDevice(watch, device) {
  const { live } = watch;
  /** @param {string} id */
  const label = (id) => {
    const has = live.vehicles.get(id)?.joins?.device;
    return has ? `${live.nameOf(id)}, in place of ${has}` : live.nameOf(id);
  };
  const fields = [
    choice("Vehicle", "vehicle", [...live.vehicles.keys()], undefined, label),
    quiet("This holds for this shift. For later ones, put the id in the fleet's device column."),
  ];
  return ask(`Give the tracker ${device} to a vehicle`, fields, "Give", async (form) => {
    const vehicle = text(form, "vehicle");
    await send("PUT", `${shiftPath(watch.shift.id)}/vehicles/${vehicle}/device`, { device });
    watch.unknownDevices = watch.unknownDevices.filter((unknown) => unknown.device !== device);
    notify(`${live.nameOf(vehicle)} now has the tracker ${device}.`);
  });
}
