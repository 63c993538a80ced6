// Starts the driver's page.

import { byId } from "../dom.js";
import { showGuidance } from "./banner.js";
import { Cab } from "./cab.js";
import { notice } from "./guidance.js";
import { link, watching } from "./link.js";
import { keepPageOffline } from "./offline.js";
import { Outbox } from "./outbox.js";
import { language } from "./words.js";

document.documentElement.lang = language;
// Scanning another code while the page is open changes only the part after the #.
addEventListener("hashchange", () => location.reload());
if (link) {
  if (!watching) keepPageOffline();
  new Cab(link, watching ? new Outbox() : await Outbox.open()).run();
} else {
  showGuidance(notice("noLink"), false);
  byId("settings").remove();
}
