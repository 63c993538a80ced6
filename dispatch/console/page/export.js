// Saving a shift's records as a file.

/** @import {Watch} from "./watch.js" */
import { download, shiftPath } from "./api.js";
import { ask, text } from "./dialog.js";
import { quiet } from "./dom.js";
import { choice } from "./fields.js";

/** @type {Record<string, string>} */
const formats = {
  csv: "Service record, for a spreadsheet (CSV)",
  geojson: "Routes driven, for a GIS (GeoJSON)",
  gpx: "Routes driven, as GPS tracks (GPX)",
  jsonl: "The whole journal, for arcfleet replay (JSON Lines)",
};

/** @param {Watch} watch */
export function exportShift({ shift, streets, live }) {
  const offered = streets.network.coordinates === "lonlat" ? Object.keys(formats) : ["csv", "jsonl"];
  const fields = [
    choice("What to save", "format", offered, "csv", (format) => formats[format]),
    !live.finished && quiet("The shift has not finished, so the file has what has happened so far."),
  ];
  return ask(`Export ${shift.id}`, fields, "Save", async (form) => {
    const format = text(form, "format");
    await download(`${shiftPath(shift.id)}/export?format=${format}`, `${shift.id}.${format}`);
  });
}
