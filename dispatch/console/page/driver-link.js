// The QR code with which a driver signs on.

/** @import {Watch} from "./watch.js" */
import { send, shiftPath } from "./api.js";
import { dayAndTime } from "./clock.js";
import { ask } from "./dialog.js";
import { button, el, quiet } from "./dom.js";
import { encode } from "./lib/qr.js";

/** @param {string} text */
function qrCode(text) {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  const cell = Math.floor(340 / size);
  const canvas = Object.assign(document.createElement("canvas"), { id: "qr", width: cell * size, height: cell * size });
  Object.assign(canvas, { role: "img", ariaLabel: "QR code of the driver's link" });
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("This browser cannot draw the code.");
  for (const [y, row] of data.entries()) {
    for (const [x, dark] of row.entries()) {
      pen.fillStyle = dark ? "black" : "white";
      pen.fillRect(x * cell, y * cell, cell, cell);
    }
  }
  return canvas;
}

/** Why a phone could not use a link to this address, if it could not. */
function addressTrouble() {
  if (/^(127\.|\[::1\]$)|(^|\.)localhost$/.test(location.hostname)) {
    return "A phone cannot reach this address, which is this computer's own. Open the console at its https address.";
  }
  return location.protocol !== "https:" && "This address is not HTTPS, so a phone will not give the page its position.";
}

/** @param {Watch} watch @param {string} vehicle @param {string} query */
async function makeLink(watch, vehicle, query) {
  /** @type {{path: string, expires?: string}} */
  const { path, expires } = await send("POST", `${shiftPath(watch.shift.id)}/vehicles/${vehicle}/driver-link${query}`, {});
  // The dot keeps the prefix under which a proxy may serve the dispatcher.
  return { href: new URL(`.${path}`, location.href).href, expires };
}

/** The button, for a shift that can take positions. @param {Watch} watch @param {string} vehicle */
export function driverLinkButton({ clock, streets }, vehicle) {
  return clock.start && streets.network.coordinates === "lonlat" && button("driver-link", vehicle, "Driver's link");
}

/** @param {Watch} watch @param {string} vehicle */
export async function showDriverLink(watch, vehicle) {
  const [drive, look] = await Promise.all([makeLink(watch, vehicle, ""), makeLink(watch, vehicle, "?watch=true")]);
  const trouble = addressTrouble();
  const until = drive.expires ? `, until ${dayAndTime(new Date(drive.expires))}` : "";
  const fields = [
    qrCode(drive.href),
    trouble && el("p", { class: "warn" }, trouble),
    quiet(`The driver scans this and is signed on. Whoever has it can report for this vehicle in this shift${until}.`),
    el("input", { name: "link", readonly: "", value: drive.href, "aria-label": "The driver's link" }),
    el("a", { id: "watch-driver", href: look.href, target: "_blank", rel: "noopener" }, "Watch this driver's page"),
  ];
  return ask(`Sign on ${watch.live.nameOf(vehicle)}`, fields, "Done", async () => {});
}
