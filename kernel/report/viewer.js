// Draws each violation's waveform when its entry is opened. history.h describes the data; times
// are picoseconds from the violation. The build embeds this file in the library.
"use strict";

const AXIS_HEIGHT = 26;
const GAP_HEIGHT = 24;
const LANE_HEIGHT = 34;
const LANE_MARGIN = 8;
const NARROWEST_VIEW = 0.01;
const [LOW, HIGH, FLOATING, UNKNOWN] = [0, 1, 2, 3];
const UNITS = [["s", 1e12], ["ms", 1e9], ["µs", 1e6], ["ns", 1e3], ["ps", 1], ["fs", 1e-3]];

function formatTime(time, digits = 5) {
  if (Math.abs(time) < 1e-4) return "0";
  const [name, size] = UNITS.find(([, size]) => Math.abs(time) >= size * 0.9999999) ?? UNITS[5];
  return `${Number((time / size).toPrecision(digits))} ${name}`;
}

function formatOffset(time, digits) {
  return (time >= 1e-4 ? "+" : "") + formatTime(time, digits).replace("-", "−");
}

// The spans over which a lane holds each of its values.
function spansOf(lane) {
  let time = lane.start;
  return lane.values.map((value, index) => {
    const from = time;
    time = index < lane.steps.length ? time + lane.steps[index] : lane.end;
    return { from, to: time, value };
  });
}

function busText(value) {
  return value === null ? "X" : `0x${value}`;
}

// A real lane is scaled to fit, so its title gives the values at its bottom and top.
function titleOf(lane) {
  const values = lane.values.filter((value) => value !== null);
  if (lane.kind !== "real" || !values.length) return lane.name;
  const ends = [Math.min(...values), Math.max(...values)].map((end) => Number(end.toPrecision(4)));
  return `${lane.name} (${[...new Set(ends)].join(" to ")})`;
}

// Shows the marks with room around them or, with none, the culprit's nearest changes.
function firstView(wave) {
  const times = [0, ...(wave.window ?? []), ...(wave.gap ?? [])];
  if (Math.max(...times) === Math.min(...times)) {
    const distances = wave.lanes[0].spans.map((span) => span.from).filter((time) => time !== 0);
    distances.sort((first, second) => Math.abs(first) - Math.abs(second));
    times.push(distances[0] ?? 1000, -(distances[0] ?? 1000));
  }
  const [from, to] = [Math.min(...times), Math.max(...times)];
  const room = Math.max(to - from, NARROWEST_VIEW) * 1.3;
  return { from: from - room, to: to + room };
}

function wholeView(wave) {
  const first = firstView(wave);
  return {
    from: Math.min(first.from, ...wave.lanes.map((lane) => lane.start)),
    to: Math.max(first.to, ...wave.lanes.map((lane) => lane.end)),
  };
}

function append(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class Viewer {
  constructor(element) {
    this.element = element;
    this.wave = JSON.parse(element.dataset.wave);
    for (const lane of this.wave.lanes) lane.spans = spansOf(lane);
    this.view = firstView(this.wave);
    this.top = this.wave.gap ? GAP_HEIGHT : LANE_MARGIN;
    this.bottom = this.top + this.wave.lanes.length * LANE_HEIGHT;

    const names = this.wave.lanes.map((lane) => lane.name).join(", ");
    this.canvas = append(element, "canvas", { tabIndex: 0, ariaLabel: `Waveform of ${names}` });
    this.canvas.style.height = `${this.bottom + AXIS_HEIGHT}px`;
    this.pen = this.canvas.getContext("2d");
    this.addTools();
    this.listen();
    this.draw();
    new ResizeObserver(() => this.draw()).observe(element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
  }

  addTools() {
    const tools = append(this.element, "div", { className: "tools" });
    const buttons = [
      ["+", "Zoom in", () => this.zoom(0.5)],
      ["−", "Zoom out", () => this.zoom(2)],
      ["Violation", "Back to the violation", () => this.show(firstView(this.wave))],
      ["All", "Show all that was kept", () => this.show(wholeView(this.wave))],
    ];
    for (const [textContent, title, onclick] of buttons)
      append(tools, "button", { textContent, title, onclick });
    if (this.wave.window)
      append(tools, "span", { className: "key failed", textContent: "not allowed here" });
    if (this.wave.gap)
      append(tools, "span", { className: "key line0", textContent: "measured gap" });
    this.hint = "Drag to pan; click, then scroll to zoom";
    this.readout = append(tools, "output", { textContent: this.hint });
  }

  listen() {
    const { canvas } = this;
    canvas.onpointerdown = (event) => {
      this.grip = this.timeAt(event.offsetX);
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointerup = canvas.onpointercancel = () => (this.grip = undefined);
    canvas.onpointerleave = () => (this.readout.textContent = this.hint);
    canvas.onpointermove = (event) => {
      if (this.grip !== undefined) this.pan(this.grip - this.timeAt(event.offsetX));
      this.readout.textContent = this.describe(this.timeAt(event.offsetX), event.offsetY);
    };
    // The wheel scrolls the page until the waveform is chosen, so it cannot trap a reader.
    canvas.onwheel = (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(1.25 ** Math.sign(event.deltaY), this.timeAt(event.offsetX));
    };
    canvas.onkeydown = (event) => {
      const step = (this.view.to - this.view.from) / 10;
      const action = {
        "+": () => this.zoom(0.5),
        "-": () => this.zoom(2),
        ArrowLeft: () => this.pan(-step),
        ArrowRight: () => this.pan(step),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      action();
    };
  }

  // The time under the pointer and, as there may be no room to draw it, the value of a bus.
  describe(time, y) {
    const lane = this.wave.lanes[Math.floor((y - this.top) / LANE_HEIGHT)];
    const span = lane?.kind === "bus" && lane.spans.find(({ from, to }) => from <= time && time < to);
    return formatOffset(time) + (span ? `: ${busText(span.value)}` : "");
  }

  show(view) {
    this.view = view;
    this.draw();
  }

  pan(time) {
    this.show({ from: this.view.from + time, to: this.view.to + time });
  }

  zoom(factor, centre = (this.view.from + this.view.to) / 2) {
    const whole = wholeView(this.wave);
    const width = (this.view.to - this.view.from) * factor;
    if (factor < 1 ? width < NARROWEST_VIEW : width > 4 * (whole.to - whole.from)) return;
    const scaled = (time) => centre + (time - centre) * factor;
    this.show({ from: scaled(this.view.from), to: scaled(this.view.to) });
  }

  timeAt(x) {
    const { from, to } = this.view;
    return from + ((x - this.left) / (this.width - this.left)) * (to - from);
  }

  // Far-off times are drawn just out of sight, as a canvas loses precision on huge coordinates.
  xOf(time) {
    const { from, to } = this.view;
    const x = this.left + ((time - from) / (to - from)) * (this.width - this.left);
    return Math.min(Math.max(x, this.left - 10), this.width + 10);
  }

  use(colour, alpha = 1) {
    this.pen.strokeStyle = this.pen.fillStyle = this.style.getPropertyValue(`--${colour}`);
    this.pen.globalAlpha = alpha;
  }

  line(...points) {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
    this.pen.stroke();
  }

  label(text, x, y, align = "center") {
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y);
  }

  shade(from, to, top, bottom) {
    this.pen.fillRect(this.xOf(from), top, Math.max(this.xOf(to) - this.xOf(from), 1), bottom - top);
  }

  draw() {
    const { canvas, pen, wave } = this;
    this.width = canvas.clientWidth;
    if (!this.width) return;
    this.style = getComputedStyle(canvas);
    canvas.width = this.width * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `12px ${this.style.getPropertyValue("--mono")}`;
    pen.textBaseline = "middle";
    const widest = Math.max(...wave.lanes.map((lane) => pen.measureText(titleOf(lane)).width));
    this.left = Math.min(widest + 24, this.width / 3);

    this.use("ink");
    wave.lanes.forEach((lane, index) =>
      this.label(this.fit(titleOf(lane), this.left - 12), this.left - 12,
        this.top + (index + 0.5) * LANE_HEIGHT, "right"));
    pen.beginPath();
    pen.rect(this.left, 0, this.width, canvas.clientHeight);
    pen.clip();
    this.drawAxis();
    this.use("red", 0.16);
    if (wave.window) this.shade(...wave.window, 0, this.bottom);
    wave.lanes.forEach((lane, index) => this.drawLane(lane, this.top + index * LANE_HEIGHT));
    if (wave.gap) this.drawGap(...wave.gap);
    this.use("red");
    pen.setLineDash([4, 3]);
    this.line([this.xOf(0), this.top], [this.xOf(0), this.bottom]);
    this.element.dataset.view = `${this.view.from} ${this.view.to}`;
  }

  drawAxis() {
    const { from, to } = this.view;
    const rough = ((to - from) * 90) / (this.width - this.left);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((digit) => digit * power >= rough);
    for (let tick = 0; tick <= (to - from) / step; tick++) {
      const time = (Math.ceil(from / step) + tick) * step;
      const x = Math.round(this.xOf(time)) + 0.5;
      this.use("rule");
      this.line([x, 0], [x, this.bottom + 4]);
      this.use("quiet");
      if (x > this.left + 30 && x < this.width - 30)
        this.label(formatOffset(time, 10), x, this.bottom + AXIS_HEIGHT / 2 + 2);
    }
  }

  drawGap(from, to) {
    const [left, right, y] = [this.xOf(from), this.xOf(to), GAP_HEIGHT / 2];
    const text = formatTime(to - from, 7);
    const half = this.pen.measureText(text).width / 2 + 6;
    const middle = (left + right) / 2;
    this.use("blue");
    for (const [x, inwards] of [[left, 1], [right, -1]]) {
      this.line([x, y - 6], [x, this.bottom]);
      if (right - left > 14) this.line([x + 6 * inwards, y - 4], [x, y], [x + 6 * inwards, y + 4]);
    }
    if (right - left > 2 * half + 20) {
      this.line([left, y], [middle - half, y]);
      this.line([middle + half, y], [right, y]);
      this.label(text, middle, y);
    } else if (right > this.left) {
      this.line([left, y], [right, y]);
      this.label(text, right + 6, y, "left");
    }
  }

  drawLane(lane, y) {
    const [top, bottom] = [y + LANE_MARGIN, y + LANE_HEIGHT - LANE_MARGIN];
    for (const [from, to] of [[this.view.from, lane.start], [lane.end, this.view.to]]) {
      if (from >= to) continue;
      this.use("quiet", 0.12);
      this.shade(from, to, top, bottom);
      this.use("quiet");
      if (this.xOf(to) - this.xOf(from) > 110)
        this.label("not recorded", (this.xOf(from) + this.xOf(to)) / 2, (top + bottom) / 2);
    }
    this.pen.lineWidth = 1.5;
    if (lane.kind === "bit") this.drawBit(lane.spans, top, bottom);
    else if (lane.kind === "real") this.drawReal(lane.spans, top, bottom);
    else this.drawBus(lane.spans, top, bottom);
    this.pen.lineWidth = 1;
  }

  drawSteps(spans, heightOf) {
    this.use("ink");
    this.line(...spans.flatMap(({ from, to, value }) =>
      [[this.xOf(from), heightOf(value)], [this.xOf(to), heightOf(value)]]));
  }

  drawBit(spans, top, bottom) {
    const fills = { [HIGH]: ["green", 0.14], [FLOATING]: ["amber", 0.25], [UNKNOWN]: ["red", 0.4] };
    for (const { from, to, value } of spans.filter((span) => span.value !== LOW)) {
      this.use(...fills[value]);
      this.shade(from, to, top, bottom);
    }
    this.drawSteps(spans, (value) => [bottom, top][value] ?? (top + bottom) / 2);
  }

  drawReal(spans, top, bottom) {
    const known = spans.filter((span) => span.value !== null);
    const values = known.map((span) => span.value);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const share = (value) => (most > least ? (value - least) / (most - least) : 0.5);
    this.drawSteps(known, (value) => bottom - share(value) * (bottom - top));
  }

  // The text, or its two ends, or nothing.
  fit(text, width) {
    const room = Math.floor(width / this.pen.measureText("0").width);
    if (text.length <= room) return text;
    const half = Math.floor((room - 1) / 2);
    return half < 4 ? "" : `${text.slice(0, half)}…${text.slice(-half)}`;
  }

  drawBus(spans, top, bottom) {
    const middle = (top + bottom) / 2;
    for (const { from, to, value } of spans) {
      const [left, right] = [this.xOf(from), this.xOf(to)];
      const slope = Math.min(3, (right - left) / 2);
      this.use(busText(value).includes("X") ? "red" : "ink");
      for (const y of [top, bottom])
        this.line([left, middle], [left + slope, y], [right - slope, y], [right, middle]);
      this.label(this.fit(busText(value), right - left - 10), (left + right) / 2, middle);
    }
  }
}

for (const element of document.querySelectorAll(".wave")) {
  const entry = element.closest("details");
  const start = () => entry.open && !element.firstChild && new Viewer(element);
  entry.addEventListener("toggle", start);
  start();
}
