const POINTS_PER_PIXEL = 2;
const SHADED_POINTS_PER_PIXEL = 12;
const EXPOSED_SHARE = 0.999; // Of the drawn pixels are less dense than white.
const MOST_COPIES = 20000;

// The copies that meet the canvas, split until they fit it, so that a zoom wastes few points.
function visibleCopies({ system, hull }, view, canvas) {
  const copies = [];
  const open = branchesOf(system, rootOf(view, canvas)).flatMap((placed) => branchesOf(system, placed));
  for (const copy of open) {
    if (copy.weight === 0) continue;
    const corners = hull.map((point) => apply(copy.m, point));
    const fits = [canvas.width, canvas.height].map((size, axis) => {
      const values = corners.map((corner) => corner[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const slack = (high - low) / 10;
      return high + slack < 0 || low - slack > size ? null : high - low < size;
    });
    if (fits.includes(null)) continue;
    if (!fits.includes(false) || open.length > MOST_COPIES) copies.push(copy);
    else open.push(...branchesOf(system, copy));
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

// `sums` holds each pixel's count, red, green and blue. Unless a count is given for white, they are
// exposed for what is in view, since a zoom meets very different densities.
function developed(sums, paper, tone, givenWhite) {
  const drawn = givenWhite ? [] : sums.filter((count, at) => count > 0 && at % 28 === 0).sort();
  const white = givenWhite || (drawn[Math.floor(EXPOSED_SHARE * drawn.length)] ?? 1);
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

function drawAttractor(canvas, shown, view, { background, tone, blend }) {
  const { width, height } = canvas;
  const { palette } = shown.system;
  const sums = new Float32Array(4 * width * height);
  const points = (tone ? SHADED_POINTS_PER_PIXEL : POINTS_PER_PIXEL) * width * height;
  const copies = visibleCopies(shown, view, canvas);
  const total = copies.reduce((sum, copy) => sum + copy.weight, 0);
  const step = walkerOf(shown.system);
  for (const { m: [a, b, c, d, e, f], weight, tint: [keep, ...add], symbol } of copies) {
    for (let left = Math.ceil(points * weight / total); left > 0; left--) {
      const point = step(symbol);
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
  // A likeness is solid at its own white point, whatever the zoom.
  const pixelArea = (view.x1 - view.x0) * (view.y1 - view.y0) / (width * height);
  const white = blend && tone?.curve === "log" ? tone.white * pixelArea * points / total : 0;
  canvas.getContext("2d").putImageData(new ImageData(developed(sums, paper, tone, white), width), 0, 0);
}
