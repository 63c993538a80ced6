// Every word that the driver's page shows or speaks. To translate it, copy the English table and add the copy to
// `languages`; the phone's language chooses. A {name} in braces is filled in.

const english = {
  start: "Follow the road",
  straight: "Straight on",
  bear_left: "Bear left",
  left: "Left",
  sharp_left: "Sharp left",
  bear_right: "Bear right",
  right: "Right",
  sharp_right: "Sharp right",
  u_turn: "Turn round",
  roundabout: "Enter the roundabout",
  leave_roundabout: "Leave the roundabout",
  enter: "Go on",
  exit: "Roundabout, exit {exit}",
  follow: "Follow {street}",
  turnInto: "{turn} into {street}",
  turnIn: "{turn} in {street}",
  turnToStay: "{turn} to stay in {street}",
  thisRoad: "this road",
  refill: "Tip or reload",
  andThen: "Then: {instruction}",
  inDistance: "In {distance}: {instruction}",

  serveIt: "Serve it for {length}",
  serveItLater: "After {distance}, serve it for {length}",
  serveNow: "Serve {street} for {length}",
  serveSoon: "Serve {street} in {distance}",
  notServing: "Drive on, not serving",
  toRefill: "Tip or reload in {distance}",
  goingHome: "Heading home",
  stopServing: "Stop serving",
  leftSide: "{instruction}, left side",
  rightSide: "{instruction}, right side",

  starting: "Waiting for your route",
  standBy: "Stand by",
  standByDetail: "Stop where it is safe. A route will follow.",
  finished: "Shift finished",
  onBreak: "On a break",
  breakUntil: "Go on at {time}",
  breakDue: "Break by {time}",
  brokenDown: "Broken down",
  brokenDownDetail: "Press Repaired when you can go on.",
  removed: "Taken out of service",
  offRoute: "Off the route",
  offRouteDetail: "A new route is on its way.",
  offRouteOffline: "Go back to the line on the map.",
  routeEnds: "The route ends here",
  routeEndsOffline: "More will come when there is a signal.",
  load: "{percent}% full",
  watching: "Watching only",

  noLink: "Scan the code that the office shows for your vehicle.",
  linkRefused: "This link no longer works. Ask the office for a new code.",
  refused: "The office's system says: {reason}",
  noSignal: "No signal. The route shown is the last one received.",
  waiting: "Reports kept to send: {count}.",
  notKept: "This browser cannot store reports. Do not close the page while there is no signal.",
  notSecure: "This page is not on HTTPS, so the phone will not give its position. Ask the office for an https link.",
  positionDenied: "No position: allow this page to use your location, in the browser's settings.",
  noPosition: "No position. Check that location is on, and that the phone can see the sky.",
  roughPosition: "Your position is only known to {distance}. Turn on precise location.",
  notSeen: "This vehicle has sent no position lately.",
  mayLock: "The screen may lock, which stops tracking. Turn off auto-lock.",

  full: "Full",
  tipped: "Tipped",
  skip: "Skip",
  road_blocked: "Road blocked",
  break_start: "Break",
  break_end: "End break",
  breakdown: "Breakdown",
  repaired: "Repaired",
  noted: "Noted: {button}",
  askSkip: "Why skip {street}?",
  parkedCars: "Parked cars",
  noAccess: "No access",
  unsafe: "Not safe",
  otherReason: "Another reason",
  askBlocked: "Which road is blocked?",
  blockedAhead: "Ahead, on {street}",
  askBreakdown: "Report a breakdown? Your streets go to other vehicles.",
  cancel: "Cancel",
  soundOn: "Sound on",
  soundOff: "Sound off",
  tapForSound: "Tap for sound",
  day: "Day",
  night: "Night",
};

/** @typedef {keyof typeof english} Word */

/** @type {Record<string, Record<Word, string>>} */
const languages = { en: english };

/** The phone's first language that has a table, such as "en-GB". */
export const language = navigator.languages.map((tag) => tag.split("@")[0]).find((tag) => tag.split("-")[0] in languages) ?? "en";
const table = languages[language.split("-")[0]];

/** @param {Word} word @param {Record<string, string | number>} values */
export function say(word, values = {}) {
  return table[word].replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}
