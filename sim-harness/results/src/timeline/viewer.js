// Draws each timeline when it first comes into view. Text goes onto a canvas, so it stays text.
"use strict";
const TONES = { idle: "#e4e7eb", data: "#b9d8f5", control: "#c4e8cf", special: "#f6dfa4", error: "#ef8f8f" };
const LABELS = 150, ROW = 22, AXIS = 20;

function timeText(picoseconds, step) {
  const [size, unit] = picoseconds >= 1e9 ? [1e9, "ms"] : picoseconds >= 1e6 ? [1e6, "µs"] : [1e3, "ns"];
  const digits = Math.min(9, Math.max(0, Math.ceil(-Math.log10(step / size))));
  return `${(picoseconds / size).toFixed(digits)} ${unit}`;
}

class Timeline {
  constructor(element) {
    this.element = element;
    this.lanes = JSON.parse(element.dataset.timeline).lanes;
    this.mark = element.dataset.mark === undefined ? null : Number(element.dataset.mark);
    const spans = this.lanes.flatMap((lane) => lane.spans);
    this.first = spans.reduce((least, span) => Math.min(least, span[0]), this.mark ?? Infinity);
    this.last = spans.reduce((most, span) => Math.max(most, span[1]), this.mark ?? 0);
    this.canvas = element.appendChild(document.createElement("canvas"));
    this.addButton("Zoom in", () => this.zoom(0.5, this.focus()));
    this.addButton("Zoom out", () => this.zoom(2, this.focus()));
    this.addButton("Show all", () => this.show(this.first, this.last));
    this.readout = element.appendChild(document.createElement("output"));
    this.readout.textContent = "Scroll to zoom, drag to move.";
    this.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.4 : 1 / 1.4, this.timeAt(event.offsetX));
    });
    this.canvas.addEventListener("pointermove", (event) => this.point(event));
    addEventListener("resize", () => this.draw());
    this.show(...this.opening());
  }

  // The last characters before a failure, few enough to read, or else everything.
  opening() {
    if (this.mark === null) return [this.first, this.last];
    const sent = this.lanes.filter((lane) => lane.name.endsWith(" sends")).flatMap((lane) => lane.spans);
    const starts = sent.map((span) => span[0]).filter((start) => start < this.mark).sort((a, b) => a - b);
    const from = starts.at(-30) ?? starts[0] ?? this.first;
    return [from, this.mark + (this.mark - from) / 25];
  }

  addButton(text, action) {
    Object.assign(this.element.appendChild(document.createElement("button")), { textContent: text, onclick: action });
  }

  focus() {
    return this.mark !== null && this.mark >= this.from && this.mark <= this.to ? this.mark : (this.from + this.to) / 2;
  }

  get scale() { return (this.canvas.clientWidth - LABELS) / (this.to - this.from); }

  timeAt(x) { return this.from + (x - LABELS) / this.scale; }

  zoom(factor, time) { this.show(time - (time - this.from) * factor, time + (this.to - time) * factor); }

  show(from, to) {
    this.from = Number.isFinite(from) ? Math.max(0, from) : 0;
    this.to = this.from + Math.min(Math.max(to - from, 1000), 2 * this.last + 1000);
    this.draw();
  }

  point(event) {
    if (event.buttons) {
      const shift = event.movementX / this.scale;
      return this.show(this.from - shift, this.to - shift);
    }
    const time = this.timeAt(event.offsetX), slack = 3 / this.scale;
    const spans = this.lanes[Math.floor((event.offsetY - AXIS) / ROW)]?.spans ?? [];
    const span = spans.findLast(([start, end]) => start <= time && time <= end + slack);
    this.readout.textContent = span ? `${timeText(span[0], 1000)} to ${timeText(span[1], 1000)}: ${span[3]}` : "";
  }

  draw() {
    const width = this.canvas.clientWidth, height = AXIS + ROW * this.lanes.length + 2;
    if (width <= LABELS) return;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d"), scale = this.scale;
    const x = (time) => LABELS + (time - this.from) * scale;
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: "11px ui-monospace, monospace", textBaseline: "middle" });
    const write = (text, left, middle) => { pen.fillStyle = "#1c242b"; pen.fillText(text, left, middle); };
    const fill = (colour, ...box) => { pen.fillStyle = colour; pen.fillRect(...box); };

    const rough = 110 / scale, power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    for (let tick = Math.ceil(this.from / step); tick * step < this.to; tick++) {
      fill("#dde1e6", x(tick * step), 0, 1, height);
      write(timeText(tick * step, step), x(tick * step) + 3, AXIS / 2);
    }
    const letter = pen.measureText("0").width;
    this.lanes.forEach(({ name, spans }, row) => {
      const top = AXIS + row * ROW;
      write(name.slice(0, Math.floor(LABELS / letter) - 1), 0, top + ROW / 2);
      let drawn = 0;
      for (const [start, end, tone, text] of spans) {
        if (end < this.from || start > this.to) continue;
        const left = Math.max(x(start), LABELS), right = Math.min(x(end), width);
        if (right < drawn + 1 && tone !== "error") continue;
        drawn = right;
        fill(TONES[tone], left, top + 2, Math.max(right - left - 1, tone === "error" ? 3 : 1), ROW - 4);
        const room = Math.floor((right - left - 3) / letter);
        if (room >= text.length) write(text, left + 2, top + ROW / 2);
        else if (room >= 4) write(`${text.slice(0, room - 1)}…`, left + 2, top + ROW / 2);
      }
    });
    if (this.mark !== null && this.mark >= this.from) fill("#c62828", x(this.mark) - 1, 0, 2, height);
    this.element.dataset.shown = `${Math.round(this.from)}-${Math.round(this.to)}`;
  }
}

function drawVisible() {
  for (const element of document.querySelectorAll(".timeline:not([data-shown])")) {
    if (!element.firstChild && !element.closest("details:not([open])")) new Timeline(element);
  }
}

function openLinked() {
  const linked = document.getElementById(location.hash.slice(1));
  if (linked?.tagName === "DETAILS") linked.open = true;
  drawVisible();
}

document.addEventListener("toggle", drawVisible, true);
addEventListener("hashchange", openLinked);
addEventListener("beforeprint", () => {
  document.querySelectorAll("details.failure, details.record").forEach((details) => (details.open = true));
  drawVisible();
});
openLinked();
