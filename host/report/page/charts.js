
const CHART = { width: 480, left: 50, right: 24, top: 10, bottom: 24 };

function addSvg(parent, tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  parent.append(node);
}

// Each series is {color, points}, drawn as steps. `mark` is an x to point out.
function drawChart(svg, series, { height, xMax, yMax, format = String, mark }) {
  const x = (value) => CHART.left + value / xMax * (CHART.width - CHART.left - CHART.right);
  const y = (value) => CHART.top + (1 - value / yMax) * (height - CHART.top - CHART.bottom);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${CHART.width} ${height}`);
  for (const share of [0, 0.5, 1]) {
    const level = y(share * yMax);
    const tick = Math.round(share * xMax);
    addSvg(svg, "path", { d: `M${x(0)} ${level}H${x(xMax)}`, stroke: "#8884" });
    addSvg(svg, "text", { x: x(0) - 6, y: level + 4, "text-anchor": "end" }, format(share * yMax));
    addSvg(svg, "text", { x: x(tick), y: height - 5, "text-anchor": "middle" }, tick);
  }
  for (const { color, points } of series) {
    const path = points.map(([u, v], index) => (index ? `H${x(u)}V${y(v)}` : `M${x(u)} ${y(v)}`));
    addSvg(svg, "path", { d: `${path.join("")}H${x(xMax)}`, fill: "none", stroke: color, "stroke-width": 1.5 });
  }
  if (mark !== undefined) {
    addSvg(svg, "path", { d: `M${x(mark)} ${y(0)}V${y(yMax)}`, stroke: "#d6602a", "stroke-dasharray": 3 });
  }
}
