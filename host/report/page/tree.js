const MOST_LIMBS = 60000;

// Level by level, so that a tree with too many limbs loses only its finest. `shown.hull` is around all
// that grows on a limb. `pixelsPerUnit` is that of the whole picture, so an even pen keeps its width.
function drawTree(canvas, shown, depth, view, background, pixelsPerUnit) {
  const { maps, trunk, isStage } = shown;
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
  const draw = ({ m, tint }) => {
    const own = tinted(tint, start);
    const color = `rgb(${shown.palette[Math.min(Math.floor(own[0]), 255)] ?? own})`;
    const scale = trunk.pen_shrinks ? Math.sqrt(Math.abs(m[0] * m[3] - m[1] * m[2])) : pixelsPerUnit;
    for (const [kind, points] of trunk.parts.flatMap(Object.entries)) {
      context.fillStyle = context.strokeStyle = color;
      context.lineWidth = Math.max(trunk.pen * scale, kind === "polygon" ? 0.3 : 1);
      context.beginPath();
      for (const point of points) context.lineTo(...apply(m, point));
      if (kind !== "stroke") context.closePath();
      if (kind === "polygon") context.fill("evenodd");
      context.stroke();
    }
  };

  let limbs = [{ m: toPixels(view, canvas), tint: [1, 0, 0, 0] }];
  for (let level = 0; limbs.length > 0; level++) {
    const isLast = level >= depth || limbs.length * maps.length > MOST_LIMBS;
    const grows = (limb) => !isLast && reachOf(limb.m) > 1;
    limbs.filter((limb) => !isStage || !grows(limb)).forEach(draw);
    limbs = limbs.filter(grows).flatMap((limb) => maps.map((map) => (
      { m: compose(limb.m, map.m), tint: [limb.tint[0] * map.tint[0], ...tinted(limb.tint, map.tint)] })))
      .filter(isInView);
  }
}
