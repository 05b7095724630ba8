"use strict";

// Maps are {m: [a, b, c, d, e, f], p, color, tint}. A point is [x, y] and then its own tint, which a
// map multiplies by its tint[0] and adds the rest to. Views are {x0, y0, x1, y1}.
const ORBIT_POINTS = 60000;
const POINTS_PER_PIXEL = 2;
const SHADED_POINTS_PER_PIXEL = 12;
const EXPOSED_SHARE = 0.999; // Of the drawn pixels are less dense than white.
const MOST_COPIES = 20000;

const apply = ([a, b, c, d, e, f], [x, y]) => [a * x + b * y + e, c * x + d * y + f];

const tinted = ([keep, red, green, blue], [, r, g, b]) => [keep * r + red, keep * g + green, keep * b + blue];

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

function chosenFrom(chances) {
  let index = 0;
  for (let draw = Math.random(); index + 1 < chances.length && (draw -= chances[index]) >= 0;) index++;
  return index;
}

function asChances(weights) {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => (total > 0 ? weight / total : 0));
}

// The share of the points whose last map is each map, and the chances of the map before that one.
function ancestryOf(maps, rule) {
  let shares = asChances(maps.map((map) => map.p));
  if (!rule) return { shares, before: maps.map(() => shares) };
  const after = rule.map((row) => asChances(row.map((factor, next) => factor * maps[next].p)));
  const inflow = (next) => shares.map((share, last) => share * after[last][next]);
  for (let round = 0; round < 200; round++) {
    shares = asChances(shares.map((share, next) => inflow(next).reduce((sum, part) => sum + part, share)));
  }
  return { shares, before: maps.map((_, next) => asChances(inflow(next))) };
}

// Keeps a point for each last map. A call gives a new point of those that a map may act on.
function walkerOf(maps, { before }) {
  const points = maps.map(() => [0, 0, 0, 0, 0]);
  const renewed = (piece) => {
    const { m: [a, b, c, d, e, f], tint: [keep, red, green, blue] } = maps[piece];
    const [x, y, r, g, l] = points[chosenFrom(before[piece])];
    return (points[piece] = [a * x + b * y + e, c * x + d * y + f, keep * r + red, keep * g + green, keep * l + blue]);
  };
  for (let warmUp = 0; warmUp < 300 * maps.length; warmUp++) renewed(warmUp % maps.length);
  return (map) => {
    renewed(Math.floor(Math.random() * maps.length));
    return renewed(chosenFrom(before[map]));
  };
}

// Points of the attractor, or of the tree.
function orbitOf({ maps, trunk, isStage }, ancestry) {
  const step = walkerOf(maps, ancestry);
  const corners = trunk && !isStage ? trunk.parts.flatMap((part) => Object.values(part)[0]) : [];
  const points = [...corners];
  while (points.length < ORBIT_POINTS) {
    const map = chosenFrom(ancestry.shares);
    const from = corners.length > 0 ? points[Math.floor(Math.random() * points.length)] : step(map);
    points.push(apply(maps[map].m, from));
    if (corners.length > 0) points.push(step(map));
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
function visibleCopies({ maps, hull, ancestry, placements }, view, canvas) {
  const copies = [];
  const open = placements.flatMap((placement) => maps.map((map, inner) => (
    { ...map, m: compose(toPixels(view, canvas), compose(placement, map.m)), p: ancestry.shares[inner], inner })));
  for (let next = 0; next < open.length; next++) {
    const copy = open[next];
    if (copy.p === 0) continue;
    const corners = hull.map((point) => apply(copy.m, point));
    const fits = [canvas.width, canvas.height].map((size, axis) => {
      const values = corners.map((corner) => corner[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const slack = (high - low) / 10;
      return high + slack < 0 || low - slack > size ? null : high - low < size;
    });
    if (fits.includes(null)) continue;
    if (!fits.includes(false) || open.length > MOST_COPIES) copies.push(copy);
    else maps.forEach((map, inner) => open.push(
      { ...copy, m: compose(copy.m, map.m), p: copy.p * ancestry.before[copy.inner][inner], inner,
        tint: [copy.tint[0] * map.tint[0], ...tinted(copy.tint, map.tint)] }));
  }
  return copies;
}

const CURVES = {
  linear: (x) => x,
  power: (x, k) => x ** k,
  log: (x, k) => Math.log1p(k * x) / Math.log1p(k),
};

// From a density, as a share of a bright pixel's, to a level. A flame's has no upper end.
function curveOf(tone) {
  if (!tone) return () => 1;
  if (tone.curve !== "flame") return (x) => CURVES[tone.curve](Math.min(x, 1), tone.parameter);
  const gain = Math.expm1(tone.brightLight / tone.brightness);
  return (x) => (tone.brightness * Math.log1p(gain * x)) ** (1 / tone.gamma);
}

// `sums` holds each pixel's count, red, green and blue. They are exposed for what is in view, since a
// zoom meets very different densities.
function developed(sums, paper, tone) {
  const drawn = sums.filter((count, at) => count > 0 && at % 28 === 0).sort();
  const white = drawn[Math.floor(EXPOSED_SHARE * drawn.length)] ?? 1;
  const [levelOf, ramp] = [curveOf(tone), tone?.ramp ?? []];
  const bytes = new Uint8ClampedArray(sums.length).fill(255);
  for (let at = 0; at < sums.length; at += 4) {
    const level = sums[at] > 0 ? levelOf(sums[at] / white) : 0;
    const place = level * (ramp.length - 1);
    const stop = Math.min(Math.floor(place), ramp.length - 2);
    for (let channel = 0; channel < 3; channel++) {
      bytes[at + channel] = ramp.length > 0
        ? ramp[stop][channel] + (place - stop) * (ramp[stop + 1][channel] - ramp[stop][channel])
        : level * sums[at + 1 + channel] / (sums[at] || 1) + Math.max(1 - level, 0) * paper[channel];
    }
  }
  return bytes;
}

function drawAttractor(canvas, shown, view, { background, tone }) {
  const { width, height } = canvas;
  const { palette } = shown;
  const sums = new Float32Array(4 * width * height);
  const points = (tone ? SHADED_POINTS_PER_PIXEL : POINTS_PER_PIXEL) * width * height;
  const copies = visibleCopies(shown, view, canvas);
  const total = copies.reduce((sum, copy) => sum + copy.p, 0);
  const step = walkerOf(shown.maps, shown.ancestry);
  for (const { m: [a, b, c, d, e, f], p, tint: [keep, ...add], inner } of copies) {
    for (let left = Math.ceil(points * p / total); left > 0; left--) {
      const point = step(inner);
      const column = Math.floor(a * point[0] + b * point[1] + e);
      const row = Math.floor(c * point[0] + d * point[1] + f);
      if (!(column >= 0 && column < width && row >= 0 && row < height)) continue;
      const at = 4 * (row * width + column);
      const entry = palette[Math.min(Math.floor(keep * point[2] + add[0]), 255)];
      sums[at]++;
      for (let channel = 0; channel < 3; channel++) {
        sums[at + 1 + channel] += entry ? entry[channel] : keep * point[2 + channel] + add[channel];
      }
    }
  }
  const paper = [1, 3, 5].map((at) => parseInt(background.slice(at, at + 2), 16));
  canvas.getContext("2d").putImageData(new ImageData(developed(sums, paper, tone), width), 0, 0);
}
