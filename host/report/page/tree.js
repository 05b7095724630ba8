const MOST_LIMBS = 60000;

// Where a line through the copies starts and ends, for each depth and symbol.
function lineEnds({ maps, symbols, parts: [{ points }] }, depth) {
  const ends = [symbols.map(() => [points[0], points.at(-1)])];
  while (ends.length <= depth) {
    const last = ends.at(-1);
    const endOf = ([index], side) => apply(maps[index].m, last[maps[index].symbol][side ^ maps[index].backwards]);
    ends.push(symbols.map((edges, symbol) => (edges.length > 0 ? [endOf(edges[0], 0), endOf(edges.at(-1), 1)] : last[symbol])));
  }
  return ends;
}

// Level by level, so that a tree with too many limbs loses only its finest. `hull` is around all
// that grows on a limb. `pixelsPerUnit` is that of the whole picture, so an even pen keeps its width.
function drawTree(canvas, { system, hull }, depth, view, background, pixelsPerUnit) {
  const { parts, shape } = system;
  const context = canvas.getContext("2d");
  Object.assign(context, { fillStyle: background, lineCap: "round", lineJoin: "round" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  const [xs, ys] = [0, 1].map((axis) => hull.map((point) => point[axis]));
  const middle = [xs, ys].map((values) => (Math.min(...values) + Math.max(...values)) / 2);
  const radius = 1.2 * Math.max(...hull.map(([x, y]) => Math.hypot(x - middle[0], y - middle[1])));
  const reachOf = ([a, b, c, d]) => radius * Math.max(Math.hypot(a, b), Math.hypot(c, d));
  const isInView = ({ m }) => apply(m, middle).every((place, axis) => (
    place > -reachOf(m) && place < [canvas.width, canvas.height][axis] + reachOf(m)));

  const drawPart = ({ m, tint }, { points, closed, filled }) => {
    context.fillStyle = context.strokeStyle = `rgb(${colorOf(system, tinted(tint, shape.tint))})`;
    const scale = shape.pen_shrinks ? Math.sqrt(Math.abs(m[0] * m[3] - m[1] * m[2])) : pixelsPerUnit;
    context.lineWidth = Math.max(shape.pen * scale, filled ? 0.3 : 1);
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    if (closed) context.closePath();
    if (filled) context.fill("evenodd");
    context.stroke();
  };
  const draw = (limb) => {
    for (const part of parts) drawPart(limb, { ...part, points: part.points.map((point) => apply(limb.m, point)) });
  };

  // Joins are drawn from above: each limb joins the ends of its own branches.
  const ends = shape.joined ? lineEnds(system, depth) : [];
  const endOf = ({ m, level, symbol, backwards }, side) => apply(m, ends[depth - level][symbol][side ^ backwards]);
  const grow = (limb) => {
    const branches = branchesOf(system, limb);
    for (let at = limb.symbol === ROOT && shape.closed ? 0 : 1; shape.joined && at < branches.length; at++) {
      drawPart(branches[at], { points: [endOf(branches.at(at - 1), 1), endOf(branches[at], 0)] });
    }
    return branches.filter(isInView);
  };

  for (let limbs = grow(rootOf(view, canvas)); limbs.length > 0;) {
    const isLast = limbs[0].level >= depth || limbs.length * system.symbols[WHOLE].length > MOST_LIMBS;
    const grows = (limb) => !isLast && reachOf(limb.m) > 1;
    limbs.filter((limb) => shape.every_level || !grows(limb)).forEach(draw);
    limbs = limbs.filter(grows).flatMap(grow);
  }
}
