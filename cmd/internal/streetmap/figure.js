// Draws the next figure of the page that is not yet drawn. streetmap.go describes the data.

/**
 * @typedef {[number, number]} Point
 * @typedef {{points: Point[] | null, label?: string, arrow?: boolean}} Line
 * @typedef {{at: Point, label?: string, caption?: string}} Mark
 * @typedef {{name: string, colour: string, width: number, dashed?: boolean, tour?: boolean, lines?: Line[], marks?: Mark[]}} Layer
 * @typedef {{title: string, layers: Layer[] | null}} MapData
 * @typedef {{coordinates: string, maps: MapData[] | null}} Figure
 * @typedef {{points: Point[], label?: string, arrow?: boolean, caption?: string}} Shape A line or a mark, in projected units.
 * @typedef {Layer & {shapes: Shape[], path: Path2D, shown: boolean}} Drawn
 */

const metresPerDegree = 111_195;

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {string} className @param {(Node | string)[]} children */
function el(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @param {string} text @param {string} name @param {() => void} act */
function button(text, name, act) {
  return Object.assign(el("button", "", text), { type: "button", ariaLabel: name, onclick: act });
}

/** @param {Point[]} points */
function bounds(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/** @param {Point} point @param {Point} from @param {Point} to */
function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

/** The projection, and the centre and scale that a figure's maps share. */
class View {
  /** @type {Panel[]} */
  panels = [];
  x = 0;
  y = 0;
  scale = 1;
  #pending = false;

  /** @param {Figure} figure */
  constructor({ coordinates, maps }) {
    const layers = (maps ?? []).flatMap((map) => map.layers ?? []);
    const points = layers.flatMap(({ lines = [], marks = [] }) => [
      ...lines.flatMap((line) => line.points ?? []),
      ...marks.map((mark) => mark.at),
    ]);
    this.extent = bounds(points);
    this.onEarth = coordinates === "lonlat";
    this.perY = this.onEarth ? metresPerDegree : 1;
    this.perX = this.onEarth ? metresPerDegree * Math.cos((this.extent.y * Math.PI) / 180) : 1;
  }

  /** Measured from the centre, as a canvas keeps only seven digits. @param {Point} point @returns {Point} */
  project([x, y]) {
    return [(x - this.extent.x) * this.perX, (this.extent.y - y) * this.perY];
  }

  /** A projected point as --depot takes it. @param {Point} point */
  describe([x, y]) {
    return [this.extent.x + x / this.perX, this.extent.y - y / this.perY].map((v) => v.toFixed(this.onEarth ? 5 : 2)).join(",");
  }

  /** @param {{x: number, y: number, width: number, height: number}} box @param {number} share How much of the map it fills. */
  frame({ x, y, width, height }, share) {
    const { clientWidth, clientHeight } = this.panels[0].canvas;
    const least = this.onEarth ? 40 : Math.max(this.extent.width, this.extent.height) / 50 || 1;
    const scale = share * Math.min(clientWidth / Math.max(width, least), clientHeight / Math.max(height, least));
    this.move(x, y, scale || 1);
  }

  showAll() {
    this.frame({ x: 0, y: 0, width: this.extent.width * this.perX, height: this.extent.height * this.perY }, 0.94);
  }

  /** Keeps one point where it is on the screen. @param {number} factor @param {Point} about */
  zoom(factor, [x, y] = [this.x, this.y]) {
    this.move(x + (this.x - x) / factor, y + (this.y - y) / factor, this.scale * factor);
  }

  move(x = this.x, y = this.y, scale = this.scale) {
    Object.assign(this, { x, y, scale });
    if (this.#pending) return;
    this.#pending = true;
    requestAnimationFrame(() => {
      this.#pending = false;
      for (const panel of this.panels) panel.draw();
    });
  }
}

/** One map, with its legend and controls. */
class Panel {
  canvas = Object.assign(el("canvas", ""), { tabIndex: 0, role: "img" });
  readout = el("output", "");
  /** @type {Shape | undefined} */
  chosen;

  /** @param {View} view @param {MapData} map */
  constructor(view, { title, layers }) {
    this.view = view;
    this.layers = (layers ?? []).map((layer) => this.#prepare(layer));
    this.canvas.ariaLabel = `${title || "Street map"}. Arrow keys move it.`;
    const zoom = [
      button("+", "Zoom in", () => view.zoom(2)),
      button("−", "Zoom out", () => view.zoom(0.5)),
      button("All", "Show all", () => view.showAll()),
    ];
    this.element = el(
      "section",
      "",
      title ? el("h2", "", title) : "",
      el("div", "legend", ...this.layers.map((layer) => this.#legendEntry(layer))),
      el("div", "frame", this.canvas, this.readout, el("div", "zoom", ...zoom)),
    );
    this.#listen();
  }

  /** @param {Layer} layer @returns {Drawn} */
  #prepare(layer) {
    const path = new Path2D();
    const shapes = [...(layer.lines ?? []), ...(layer.marks ?? []).map((mark) => ({ ...mark, points: [mark.at] }))]
      .map((shape) => ({ ...shape, points: (shape.points ?? []).map((point) => this.view.project(point)) }))
      .filter(({ points }) => points.length > 0);
    for (const { points } of shapes) {
      path.moveTo(...points[0]);
      for (const point of points.slice(1)) path.lineTo(...point);
    }
    return { ...layer, shapes, path, shown: true };
  }

  /** @param {Drawn} layer */
  #legendEntry(layer) {
    const tick = Object.assign(el("input", ""), { type: "checkbox", checked: true });
    tick.onchange = () => {
      layer.shown = tick.checked;
      this.view.move();
    };
    const swatch = el("i", !layer.lines ? "ring" : layer.dashed ? "dashed" : "");
    swatch.style.color = layer.colour;
    let visited = 0;
    const next = button("Next", `Next: ${layer.name}`, () => {
      const shape = layer.shapes[visited++ % layer.shapes.length];
      this.view.frame(bounds(shape.points), 0.3);
      this.#choose(shape, `${((visited - 1) % layer.shapes.length) + 1} of ${layer.shapes.length}`);
    });
    return el("span", "", el("label", "", tick, swatch, layer.name), " ", layer.tour && layer.shapes.length > 0 ? next : "");
  }

  #listen() {
    const { canvas, view } = this;
    /** @param {MouseEvent} event @returns {Point} */
    const under = ({ offsetX, offsetY }) => [
      view.x + (offsetX - canvas.clientWidth / 2) / view.scale,
      view.y + (offsetY - canvas.clientHeight / 2) / view.scale,
    ];
    /** @type {Point | undefined} */
    let held;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      held = under(event);
      this.#choose(this.#nearest(held), view.describe(held));
    };
    canvas.onlostpointercapture = () => {
      held = undefined;
    };
    canvas.onpointermove = (event) => {
      const at = under(event);
      if (held) return view.move(view.x + held[0] - at[0], view.y + held[1] - at[1]);
      const shape = this.#nearest(at);
      if (shape && shape !== this.chosen) this.#choose(shape, "");
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      view.zoom(event.deltaY < 0 ? 1.25 : 0.8, under(event));
    };
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] }[event.key];
      if (!step) return;
      event.preventDefault();
      view.move(view.x + step[0] / view.scale, view.y + step[1] / view.scale);
    };
    new ResizeObserver(() => view.move()).observe(canvas);
  }

  /** The labelled shape within a few pixels. A mark wins over the lines that it rings. @param {Point} point */
  #nearest(point) {
    let [found, least] = [/** @type {Shape | undefined} */ (undefined), 9 / this.view.scale];
    for (const { shapes } of this.layers.filter(({ shown }) => shown)) {
      for (const shape of shapes.filter(({ label }) => label)) {
        const { points } = shape;
        for (let i = Math.min(1, points.length - 1); i < points.length; i++) {
          const ring = points.length === 1 ? 8 / this.view.scale : 0;
          const distance = distanceToSegment(point, points[i - 1] ?? points[i], points[i]) - ring;
          if (distance <= least && distance + ring < 9 / this.view.scale) [found, least] = [shape, distance];
        }
      }
    }
    return found;
  }

  /** @param {Shape | undefined} shape @param {string} more */
  #choose(shape, more) {
    this.chosen = shape;
    this.readout.textContent = [shape?.label, more].filter(Boolean).join("\n");
    this.view.move();
  }

  /** @param {Point} point @returns {Point} */
  #toScreen([x, y]) {
    const { view, canvas } = this;
    return [(x - view.x) * view.scale + canvas.clientWidth / 2, (y - view.y) * view.scale + canvas.clientHeight / 2];
  }

  draw() {
    const { canvas, view } = this;
    const pen = canvas.getContext("2d");
    if (!pen) return;
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "600 13px system-ui, sans-serif" });
    if (this.chosen) {
      Object.assign(pen, { strokeStyle: "#ffe066", lineWidth: this.chosen.points.length > 1 ? 11 : 26 });
      pen.beginPath();
      for (const point of [this.chosen.points[0], ...this.chosen.points]) pen.lineTo(...this.#toScreen(point));
      pen.stroke();
    }
    for (const layer of this.layers.filter(({ shown }) => shown)) {
      pen.strokeStyle = pen.fillStyle = layer.colour;
      pen.save();
      pen.translate(...this.#toScreen([0, 0]));
      pen.scale(view.scale, view.scale);
      pen.lineWidth = layer.width / view.scale;
      if (layer.dashed) pen.setLineDash([2 * pen.lineWidth, 2.5 * pen.lineWidth]);
      pen.stroke(layer.path);
      pen.restore();
      for (const shape of layer.shapes) {
        if (shape.points.length === 1) this.#drawMark(pen, shape, layer);
        else if (shape.arrow) this.#drawArrow(pen, shape.points, layer.width);
      }
    }
    if (view.onEarth) this.#drawScale(pen);
  }

  /** @param {CanvasRenderingContext2D} pen @param {Shape} mark @param {Layer} layer */
  #drawMark(pen, { points, caption = "" }, { colour, width }) {
    const [x, y] = this.#toScreen(points[0]);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.beginPath();
    pen.arc(x, y, 7, 0, 2 * Math.PI);
    pen.stroke();
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 4 });
    pen.strokeText(caption, x + 12, y + 4);
    pen.fillText(caption, x + 12, y + 4);
  }

  /** Halfway along a line that is long enough on the screen. @param {CanvasRenderingContext2D} pen @param {Point[]} points @param {number} width */
  #drawArrow(pen, points, width) {
    const lengths = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
    let [left, i] = [lengths.reduce((a, b) => a + b) / 2, 0];
    if (left * this.view.scale < 9) return;
    while (left > lengths[i] && i < lengths.length - 1) left -= lengths[i++];
    const [dx, dy] = [0, 1].map((axis) => (points[i + 1][axis] - points[i][axis]) / lengths[i]);
    const [x, y] = this.#toScreen([points[i][0] + dx * left, points[i][1] + dy * left]);
    const size = 2.5 + width;
    pen.beginPath();
    pen.lineTo(x + dx * size * 1.3, y + dy * size * 1.3);
    pen.lineTo(x - (dx + dy) * size, y - (dy - dx) * size);
    pen.lineTo(x - (dx - dy) * size, y - (dy + dx) * size);
    pen.fill();
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawScale(pen) {
    const metres = 10 ** Math.floor(Math.log10(250 / this.view.scale));
    const y = this.canvas.clientHeight - 12;
    pen.fillStyle = "#1c2128";
    pen.fillRect(12, y, metres * this.view.scale, 2);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 12, y - 5);
  }
}

const root = document.querySelector(".streetmap:not([data-drawn])");
if (root) {
  /** @type {Figure} */
  const figure = JSON.parse(root.querySelector("script")?.text ?? "");
  const view = new View(figure);
  view.panels = (figure.maps ?? []).map((map) => new Panel(view, map));
  root.append(...view.panels.map(({ element }) => element));
  root.toggleAttribute("data-drawn");
  if (view.panels.length > 0) view.showAll();
}
