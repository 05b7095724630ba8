const MOST_LIMBS = 60000;

// Level by level, so that a tree with too many limbs loses only its finest. `shown.hull` is around all
// that grows on a limb. `pixelsPerUnit` is that of the whole picture, so an even pen keeps its width.
function drawTree(canvas, shown, depth, view, background, pixelsPerUnit) {
  const { maps, trunk, isStage, placements } = shown;
  const context = canvas.getContext("2d");
  Object.assign(context, { fillStyle: background, lineCap: "round", lineJoin: "round" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  const [xs, ys] = [0, 1].map((axis) => shown.hull.map((point) => point[axis]));
  const middle = [xs, ys].map((values) => (Math.min(...values) + Math.max(...values)) / 2);
  const radius = 1.2 * Math.max(...shown.hull.map(([x, y]) => Math.hypot(x - middle[0], y - middle[1])));
  const reachOf = ([a, b, c, d]) => radius * Math.max(Math.hypot(a, b), Math.hypot(c, d));
  const isInView = ({ m }) => apply(m, middle).every((place, axis) => (
    place > -reachOf(m) && place < [canvas.width, canvas.height][axis] + reachOf(m)));

  const start = shown.palette.length > 0 ? [0, 0, 0, 0] : [0, ...trunk.color];
  const takePen = ({ m, tint }, least) => {
    const own = tinted(tint, start);
    context.fillStyle = context.strokeStyle = `rgb(${shown.palette[Math.min(Math.floor(own[0]), 255)] ?? own})`;
    const scale = trunk.pen_shrinks ? Math.sqrt(Math.abs(m[0] * m[3] - m[1] * m[2])) : pixelsPerUnit;
    context.lineWidth = Math.max(trunk.pen * scale, least);
    context.beginPath();
  };
  const draw = (limb) => {
    for (const [kind, points] of trunk.parts.flatMap(Object.entries)) {
      takePen(limb, kind === "polygon" ? 0.3 : 1);
      for (const point of points) context.lineTo(...apply(limb.m, point));
      if (kind !== "stroke") context.closePath();
      if (kind === "polygon") context.fill("evenodd");
      context.stroke();
    }
  };

  // A filling curve's joins are drawn from above: each limb joins the ends of its own copies.
  const backwards = trunk.joining?.backwards;
  const stroke = trunk.parts[0].stroke;
  const ends = backwards ? [[stroke[0], stroke.at(-1)]] : [];
  const endOf = (map, levels, isExit) => apply(maps[map].m, ends[levels][Number(isExit !== backwards[map])]);
  while (backwards && ends.length <= depth) {
    ends.push([endOf(0, ends.length - 1, false), endOf(maps.length - 1, ends.length - 1, true)]);
  }
  const join = (limb, from, to) => {
    takePen(limb, 1);
    for (const point of [from, to]) context.lineTo(...apply(limb.m, point));
    context.stroke();
  };
  const whole = { m: toPixels(view, canvas), tint: [1, 0, 0, 0] };
  placements.forEach((placement, index) => {
    const before = placements.at(index - 1);
    if (backwards && (index > 0 || trunk.joining.closed)) {
      join(whole, apply(before, ends[depth][1]), apply(placement, ends[depth][0]));
    }
  });

  const within = (limb, { m, tint }) => (
    { m: compose(limb.m, m), tint: [limb.tint[0] * tint[0], ...tinted(limb.tint, tint)] });
  let limbs = placements.map((m) => within(whole, { m, tint: whole.tint }));
  for (let level = 0; limbs.length > 0; level++) {
    const isLast = level >= depth || limbs.length * maps.length > MOST_LIMBS;
    const grows = (limb) => !isLast && reachOf(limb.m) > 1;
    limbs.filter((limb) => !isStage || !grows(limb)).forEach(draw);
    limbs = limbs.filter(grows);
    for (let map = 1; backwards && map < maps.length; map++) {
      for (const limb of limbs) {
        const [from, to] = [endOf(map - 1, depth - level - 1, true), endOf(map, depth - level - 1, false)];
        join({ m: limb.m, tint: within(limb, maps[map]).tint }, from, to);
      }
    }
    limbs = limbs.flatMap((limb) => maps.map((map) => within(limb, map))).filter(isInView);
  }
}
