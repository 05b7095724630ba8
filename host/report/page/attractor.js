"use strict";

// Maps are {m: [a, b, c, d, e, f], p, color}. Views are {x0, y0, x1, y1}.
const ORBIT_POINTS = 60000;
const POINTS_PER_PIXEL = 2;
const MOST_COPIES = 20000;

const apply = ([a, b, c, d, e, f], [x, y]) => [a * x + b * y + e, c * x + d * y + f];

function compose(outer, inner) {
  const [a, b, c, d] = outer;
  return [a * inner[0] + b * inner[2], a * inner[1] + b * inner[3],
          c * inner[0] + d * inner[2], c * inner[1] + d * inner[3], ...apply(outer, inner.slice(4))];
}

function toPixels(view, canvas) {
  const across = canvas.width / (view.x1 - view.x0);
  const down = canvas.height / (view.y1 - view.y0);
  return [across, 0, 0, -down, -view.x0 * across, view.y1 * down];
}

function orbitOf(maps) {
  const total = maps.reduce((sum, map) => sum + map.p, 0);
  const points = [];
  let point = [0, 0];
  for (let step = -500; step < ORBIT_POINTS; step++) {
    let draw = Math.random() * total;
    point = apply((maps.find((map) => (draw -= map.p) < 0) ?? maps[0]).m, point);
    if (step >= 0) points.push(point);
  }
  return points;
}

// Andrew's monotone chain.
function convexHull(points) {
  const sorted = [...points].sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  const half = (run) => {
    const hull = [];
    for (const r of run) {
      while (hull.length > 1) {
        const [p, q] = hull.slice(-2);
        if ((q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])) break;
        hull.pop();
      }
      hull.push(r);
    }
    return hull;
  };
  return [...half(sorted), ...half(sorted.reverse())];
}

// The copies that meet the canvas, split until they fit it, so that a zoom wastes few points.
function visibleCopies(maps, hull, view, canvas) {
  const copies = [];
  const open = maps.map((map) => ({ ...map, m: compose(toPixels(view, canvas), map.m) }));
  for (let next = 0; next < open.length; next++) {
    const copy = open[next];
    const corners = hull.map((point) => apply(copy.m, point));
    const fits = [canvas.width, canvas.height].map((size, axis) => {
      const values = corners.map((corner) => corner[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const slack = (high - low) / 10;
      return high + slack < 0 || low - slack > size ? null : high - low < size;
    });
    if (fits.includes(null)) continue;
    if (!fits.includes(false) || open.length > MOST_COPIES) copies.push(copy);
    else for (const map of maps) open.push({ ...copy, m: compose(copy.m, map.m), p: copy.p * map.p });
  }
  return copies;
}

function drawAttractor(canvas, { maps, orbit, hull }, view, background) {
  const { width, height } = canvas;
  const packed = (hex) => new Uint32Array(
    Uint8Array.from([1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).concat(255)).buffer)[0];
  const pixels = new Uint32Array(width * height).fill(packed(background));
  const copies = visibleCopies(maps, hull, view, canvas);
  const total = copies.reduce((sum, copy) => sum + copy.p, 0);
  for (const { m, p, color } of copies) {
    const ink = packed(color);
    // Beyond the orbit's length, its images under the maps give fresh points.
    let left = Math.ceil(POINTS_PER_PIXEL * pixels.length * p / total);
    for (let at = Math.floor(Math.random() * orbit.length), [a, b, c, d, e, f] = m; left > 0; left--, at++) {
      if (at === orbit.length) {
        at = 0;
        const inner = () => maps[Math.floor(Math.random() * maps.length)].m;
        [a, b, c, d, e, f] = compose(m, Math.random() < 0.5 ? inner() : compose(inner(), inner()));
      }
      const [x, y] = orbit[at];
      const column = Math.floor(a * x + b * y + e);
      const row = Math.floor(c * x + d * y + f);
      if (column >= 0 && column < width && row >= 0 && row < height) pixels[row * width + column] = ink;
    }
  }
  canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width), 0, 0);
}
