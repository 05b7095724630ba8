"use strict";

// A system is that of host/model/system.hpp. Each symbol is a list of edges, [map, chance]. A map
// multiplies a tint by its own tint[0], and adds the rest. Views are {x0, y0, x1, y1}.
const [ROOT, WHOLE] = [0, 1];
const HULL_POINTS = 20000;

const apply = ([a, b, c, d, e, f], [x, y]) => [a * x + b * y + e, c * x + d * y + f];

const tinted = ([keep, red, green, blue], [r, g, b]) => [keep * r + red, keep * g + green, keep * b + blue];

const colorOf = ({ palette }, tint) => palette[Math.min(Math.floor(tint[0]), 255)] ?? tint;

function compose(outer, inner) {
  const [a, b, c, d] = outer;
  return [a * inner[0] + b * inner[2], a * inner[1] + b * inner[3],
          c * inner[0] + d * inner[2], c * inner[1] + d * inner[3], ...apply(outer, inner.slice(4))];
}

// The limb that holds all others.
function rootOf(view, canvas) {
  const across = canvas.width / (view.x1 - view.x0);
  const down = canvas.height / (view.y1 - view.y0);
  const m = [across, 0, 0, -down, -view.x0 * across, view.y1 * down];
  return { m, symbol: ROOT, level: -1, weight: 1, tint: [1, 0, 0, 0] };
}

function branchesOf({ maps, symbols }, limb) {
  return symbols[limb.symbol].map(([index, chance]) => {
    const { m, symbol, backwards, tint: [keep, ...add], opacity } = maps[index];
    return { m: compose(limb.m, m), symbol, backwards, level: limb.level + 1,
             weight: limb.weight * chance * (limb.level === 0 ? opacity : 1),
             tint: [limb.tint[0] * keep, ...tinted(limb.tint, add)] };
  });
}

// A call gives a new point of a symbol's attractor: x, y and its tint. One is kept for each symbol,
// since a rule may never lead from one to another.
function walkerOf({ maps, symbols }) {
  const points = symbols.map(() => [0, 0, 0, 0, 0]);
  const starts = symbols.map((edges) => {
    let sum = 0;
    return edges.map(([, chance]) => (sum += chance) - chance);
  });
  const renewed = (symbol, levels) => {
    const edges = symbols[symbol];
    if (edges.length === 0) return points[symbol];
    const draw = Math.random();
    let at = 0;
    for (let left = edges.length; left > 1; left -= left >> 1) {
      if (starts[symbol][at + (left >> 1)] <= draw) at += left >> 1;
    }
    const { m: [a, b, c, d, e, f], symbol: inner, tint: [keep, red, green, blue] } = maps[edges[at][0]];
    const [x, y, r, g, l] = levels > 0 && inner !== symbol ? renewed(inner, levels - 1) : points[inner];
    return (points[symbol] = [a * x + b * y + e, c * x + d * y + f, keep * r + red, keep * g + green, keep * l + blue]);
  };
  for (let warmUp = 0; warmUp < 300 * Math.min(maps.length, 64); warmUp++) renewed(warmUp % symbols.length, 0);
  return (symbol) => {
    // Only the symbols in view are asked for, so the others have to be kept moving.
    if (symbol !== WHOLE) renewed(WHOLE, 1);
    return renewed(symbol, 1);
  };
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

// Around a symbol's attractor, and around a shape that is drawn on every level.
function hullOf(system, symbol) {
  const step = walkerOf(system);
  const corners = system.shape.every_level ? system.parts.flatMap((part) => part.points) : [];
  const points = Array.from({ length: HULL_POINTS }, () => step(symbol));
  let limbs = [{ m: [1, 0, 0, 1, 0, 0], symbol, tint: [1, 0, 0, 0] }];
  for (; corners.length > 0 && limbs.length > 0 && points.length + limbs.length * corners.length < 2 * HULL_POINTS;
       limbs = limbs.flatMap((limb) => branchesOf(system, limb))) {
    for (const { m } of limbs) points.push(...corners.map((corner) => apply(m, corner)));
  }
  return convexHull(points);
}
