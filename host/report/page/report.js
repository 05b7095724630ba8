
const CANVAS_SIDE = 600;
const MOST_ZOOM = 1e10;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const explorer = byId("explorer");
let view = data.view;
let shown;

function swatch(color) {
  const box = Object.assign(document.createElement("span"), { className: "swatch" });
  box.style.background = color;
  return box;
}

function fillTable(table, headings, rows) {
  table.replaceChildren();
  for (const cells of [headings, ...rows]) {
    const row = table.insertRow();
    for (const cell of cells) {
      row.appendChild(document.createElement(cells === headings ? "th" : "td")).append(...[cell].flat());
    }
  }
}

function look(at) {
  view = at;
  const depth = byId("depth").valueAsNumber;
  if (shown.system.parts.length > 0 && depth >= 0) {
    drawTree(explorer, shown, depth, view, data.background, explorer.width / (data.view.x1 - data.view.x0));
  } else {
    drawAttractor(explorer, shown, view, data);
  }
  const zoom = (data.view.x1 - data.view.x0) / (view.x1 - view.x0);
  byId("zoom").textContent = `${Number(zoom.toPrecision(3))}×`;
}

// `across` and `down` say, as shares of the canvas, which point stays in place.
function zoomBy(factor, across = 0.5, down = 0.5) {
  const [width, height] = [view.x1 - view.x0, view.y1 - view.y0];
  if (factor * (data.view.x1 - data.view.x0) / width > MOST_ZOOM) return;
  const x0 = view.x0 + across * width * (1 - 1 / factor);
  const y1 = view.y1 - down * height * (1 - 1 / factor);
  look({ x0, x1: x0 + width / factor, y0: y1 - height / factor, y1 });
}

// A map's own colour, unless that would not tell it from the others.
function markOf(maps, index) {
  const distinct = !data.tone && !data.blend && new Set(maps.map((map) => map.color)).size === maps.length;
  return distinct ? maps[index].color : `hsl(${index * 137.5} 70% 45%)`;
}

function errorOf(value) {
  if (value === undefined) return "";
  return Object.assign(document.createElement("span"), { className: "error", textContent: `±${value.toFixed(4)}` });
}

function showStep(index) {
  const step = data.steps[index];
  const isLast = index === data.steps.length - 1;
  byId("step-label").textContent =
    `Step ${index + 1} of ${data.steps.length}: ${step.stage}, iteration ${step.iteration}, ` +
    `${step.seconds.toFixed(2)} s, IoU ${step.iou.toFixed(3)}`;
  fillTable(byId("code"), ["Map", ..."abcdefp"], step.maps.map((map, number) => [
    [swatch(markOf(step.maps, number)), String(number + 1)],
    ...[...map.m, map.p].map((value, column) => [
      value.toFixed(4).replace(/^-(0\.0+)$/, "$1"), errorOf(isLast ? data.errors[number]?.["abcdef"[column]] : undefined)])]));
  const xMax = Math.max(data.iterations, 1);
  const line = (value) => [{ color: "#2a7bd6", points: data.steps.map((each) => [each.iteration, value(each)]) }];
  const mostMaps = Math.max(...data.steps.map((each) => each.count));
  drawChart(byId("convergence"), line((each) => each.iou), { height: 150, xMax, yMax: 1, mark: step.iteration });
  drawChart(byId("map-count"), line((each) => each.count),
            { height: 100, xMax, yMax: 2 * Math.ceil((mostMaps + 1) / 2), mark: step.iteration });
  shown = { ...step, hull: hullOf(step.system, WHOLE) };
  byId("growth").hidden = step.system.parts.length === 0;
  byId("depth").value = step.isGame ? "" : Math.min(step.system.depth, byId("depth").max);
  look(view);
}

function drawOutlines({ maps, hull, system }) {
  const canvas = byId("outlines");
  const context = canvas.getContext("2d");
  context.globalAlpha = 0.35;
  context.drawImage(byId("input"), 0, 0, canvas.width, canvas.height);
  Object.assign(context, { globalAlpha: 1, lineWidth: 3, lineJoin: "round", font: "bold 24px sans-serif" });
  const [placed] = branchesOf(system, rootOf(data.view, canvas));
  maps.forEach((map, index) => {
    const { symbol } = system.maps[index];
    const corners = (symbol === WHOLE ? hull : hullOf(system, symbol)).map((point) => apply(compose(placed.m, map.m), point));
    context.strokeStyle = context.fillStyle = markOf(maps, index);
    context.beginPath();
    for (const corner of corners) context.lineTo(...corner);
    context.stroke();
    const middle = (axis) => (Math.min(...corners.map((c) => c[axis])) + Math.max(...corners.map((c) => c[axis]))) / 2;
    context.fillText(index + 1, middle(0) + 4, middle(1) + 8);
  });
}

function drawHistograms() {
  const yMax = Math.max(...[data.inputHistogram, data.modelHistogram].flat(2));
  for (const [id, channels] of [["input-histogram", data.inputHistogram], ["model-histogram", data.modelHistogram]]) {
    const series = channels.map((shares, channel) => ({
      color: ["#d62f27", "#1b9e37", "#2a7bd6"][channel],
      points: shares.map((share, bin) => [bin * 256 / shares.length, share]),
    }));
    drawChart(byId(id), series, { height: 300, xMax: 256, yMax, format: (share) => `${Math.round(100 * share)}%` });
  }
}

function listen() {
  const place = (event) => [event.offsetX / explorer.clientWidth, event.offsetY / explorer.clientHeight];
  byId("step").oninput = (event) => showStep(Number(event.target.value));
  byId("depth").oninput = () => look(view);
  byId("zoom-in").onclick = () => zoomBy(2);
  byId("zoom-out").onclick = () => zoomBy(0.5);
  byId("zoom-reset").onclick = () => look(data.view);
  explorer.ondblclick = (event) => zoomBy(2, ...place(event));
  explorer.onwheel = (event) => {
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.3 : 1 / 1.3, ...place(event));
  };
  explorer.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    const dx = event.movementX / explorer.clientWidth * (view.x1 - view.x0);
    const dy = event.movementY / explorer.clientHeight * (view.y1 - view.y0);
    look({ x0: view.x0 - dx, x1: view.x1 - dx, y0: view.y0 + dy, y1: view.y1 + dy });
  };
}

window.addEventListener("load", () => {
  const scale = CANVAS_SIDE / Math.max(data.view.width, data.view.height);
  for (const canvas of [explorer, byId("outlines")]) {
    canvas.width = Math.ceil(data.view.width * scale);
    canvas.height = Math.ceil(data.view.height * scale);
  }
  // Smoothing would blur the dots of a small picture.
  for (const image of document.images) {
    if (image.naturalWidth < 400) image.style.imageRendering = "pixelated";
  }
  const last = data.steps.length - 1;
  Object.assign(byId("step"), { max: last, value: last });
  showStep(last);
  drawOutlines(shown);
  drawHistograms();
  for (const { color, share } of data.clusters) {
    byId("clusters").append(" ", swatch(color), `${color} ${(100 * share).toFixed(1)}%`);
  }
  fillTable(byId("stages"), ["Stage", "Seconds", "In the back end"],
            data.stages.map((stage) => [stage.name, stage.seconds.toFixed(3), stage.kernel_seconds.toFixed(3)]));
  listen();
});
