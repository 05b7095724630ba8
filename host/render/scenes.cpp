#include "render/scenes.hpp"

#include <numeric>

#include "backend/batches.hpp"
#include "model/tone.hpp"
#include "model/walk.hpp"
#include "render/copies.hpp"

namespace ifsfit {
namespace {

using detail::FilmCurve;
using detail::Gathering;

constexpr std::size_t kWalkerStarts = 4096;
constexpr int kSettlingSteps = 400;
constexpr int kStepsPerStart = 4;
constexpr std::int64_t kMostSamples = 40'000'000;
constexpr double kMostBlurPixels = 200;
constexpr double kBlurReach = 4;     ///< In deviations.
constexpr double kBlurPerDot = 0.2;  ///< As soft as two samples along a dot would be.
constexpr double kDotReach = 2.5;    ///< In deviations.
constexpr double kLeastExposure = 1e-9;

detail::Tint narrowed(const Tint& tint) {
  return {static_cast<float>(tint[0]), static_cast<float>(tint[1]), static_cast<float>(tint[2])};
}

detail::TintedMap tinted_map(const Affine& map, const TintMap& tint) {
  return {field_map(map), static_cast<float>(tint.keep), narrowed(tint.add)};
}

void add_choices(RenderScene& scene, std::span<const double> weights) {
  const WeightedChoice choice(weights);
  for (const auto& [limit, maps] : choice.slots())
    scene.choices.push_back(
        {limit, {static_cast<std::uint16_t>(maps[0]), static_cast<std::uint16_t>(maps[1])}});
}

/// Returns the share of all points that pass into a copy, for each innermost map.
std::vector<double> add_chances(RenderScene& scene, const System& system) {
  const std::vector<std::vector<double>> after = chances_after(system);
  for (const std::vector<double>& row : after) add_choices(scene, row);
  const std::vector<double> shares = shares_of(system);
  const std::size_t count = shares.size();
  std::vector<double> passing(count, system.has_memory() ? 0 : 1);
  if (!system.has_memory()) return passing;
  scene.passes.resize(count * count);
  for (std::size_t map = 0; map < count; ++map) {
    const double likeliest =
        std::ranges::max(after, {}, [&](const auto& row) { return row[map]; })[map];
    for (std::size_t last = 0; last < count && likeliest > 0; ++last) {
      const double steps = std::ceil(detail::kAlwaysPasses * (after[last][map] / likeliest));
      scene.passes[last * count + map] = static_cast<std::uint8_t>(steps);
      passing[map] += shares[last] * steps / detail::kAlwaysPasses;
    }
  }
  return passing;
}

void add_starts(RenderScene& scene, System system) {
  Walker walker(std::move(system), kStepsPerStart);
  Random random(0);
  walker.points(kSettlingSteps, random);
  while (scene.starts.size() < std::min<std::size_t>(kWalkerStarts, scene.walkers())) {
    walker.points(kStepsPerStart - 1, random);
    const auto [point, tint, map] = walker.next(random);
    scene.starts.push_back({field_point(point), narrowed(tint), static_cast<std::uint32_t>(map)});
  }
}

void add_game(RenderScene& scene, System system, View view, std::int64_t points) {
  view.width *= scene.film.side;
  view.height *= scene.film.side;
  const std::vector<double> passing = add_chances(scene, system);
  const Code code = code_of(system);
  const Box box = attractor_box(code);
  const std::vector<Limb> copies =
      visible_copies(system, view, may_stray(code) ? std::nullopt : std::optional(box));

  // Walkers move in a plane in which the attractor has a size of about 1, which suits floats.
  const double size = box.longer_side() > 0 ? box.longer_side() : 1;
  const Affine to_plane = translation(box.centre()) * scaling(size, size);
  for (System::Map& map : std::span(system.maps).first(code.size())) {
    map.transform = conjugate(map.transform, inverse(to_plane));
    scene.maps.push_back(tinted_map(map.transform, map.tint));
  }

  const auto need_of = [&](const Limb& copy) {
    return passing[copy.map] > 0 ? copy.weight / passing[copy.map] : 0;
  };
  double all = 0;
  for (const Limb& copy : copies) all += need_of(copy);
  scene.film.share_per_point = static_cast<float>(1 / static_cast<double>(points));
  if (all > 0) scene.film.white = std::min(static_cast<float>(scene.film.white / all), 1e30F);
  if (scene.film.print == detail::Print::kGathered)
    scene.film.share_per_point *= static_cast<float>(all);
  double before = 0;
  for (const Limb& copy : copies) {
    before += need_of(copy);
    const auto end =
        all > 0
            ? static_cast<std::uint64_t>(std::llround(before / all * static_cast<double>(points)))
            : 0;
    if (end > scene.points())
      scene.copies.push_back({tinted_map(copy.to_pixels * to_plane, copy.tint), end,
                              static_cast<std::uint16_t>(copy.owner),
                              static_cast<std::uint16_t>(copy.map)});
  }
  add_starts(scene, std::move(system));
}

/// With a deviation of 0, all weigh the same.
detail::Taps add_gaussian(RenderScene& scene, int count, double deviation) {
  std::vector<double> weights;
  while (std::ssize(weights) < count) {
    const double offset = static_cast<double>(weights.size()) - (count - 1) / 2.0;
    weights.push_back(deviation > 0.1 ? std::exp(-std::pow(offset / deviation, 2) / 2) : 1);
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  const detail::Taps taps{static_cast<int>(scene.weights.size()), count};
  for (const double weight : weights) scene.weights.push_back(static_cast<float>(weight / sum));
  return taps;
}

detail::Taps add_colors(RenderScene& scene, std::span<const Color> colors) {
  const detail::Taps taps{static_cast<int>(scene.weights.size()), static_cast<int>(colors.size())};
  for (const Color color : colors) {
    for (const std::uint8_t channel : {color.r, color.g, color.b}) scene.weights.push_back(channel);
  }
  return taps;
}

void set_light(RenderScene& scene, const FlameLight& light) {
  detail::Film& film = scene.film;
  film.curve = FilmCurve::kFlame;
  film.parameter = static_cast<float>(light.brightness);
  film.exposure = static_cast<float>(std::clamp(1 / std::expm1(kBrightLight / light.brightness),
                                                kLeastExposure, 1 / kLeastExposure));
  film.per_gamma = static_cast<float>(1 / light.gamma);
  film.gamma_threshold = static_cast<float>(light.gamma_threshold);
  film.vibrancy = static_cast<float>(light.vibrancy);
  film.highlight_power = static_cast<float>(light.highlight_power);
  // flam3's filter reaches three deviations each way, and is centred on the pixel.
  const double deviation = light.filter * film.side / 2;
  const int taps = static_cast<int>(6 * deviation) + 1;
  film.filter = add_gaussian(scene, taps + (taps + film.side) % 2, deviation);
}

void set_tone(RenderScene& scene, const Tone& tone, const View& view) {
  detail::Film& film = scene.film;
  const Affine to_samples = scaling(film.side, film.side) * plane_to_pixels(view);
  if (tone.white > 0)
    film.white =
        static_cast<float>(std::clamp(tone.white / std::abs(determinant(to_samples)), 1e-30, 1e30));
  if (tone.blur > 0) {
    const auto taps = [&](double scale) {
      const double deviation = std::min(tone.blur * std::abs(scale), kMostBlurPixels);
      return add_gaussian(scene, 1 + 2 * static_cast<int>(std::lround(kBlurReach * deviation)),
                          deviation);
    };
    film.blur_across = taps(to_samples.a);
    film.blur_down = taps(to_samples.d);
  }
  if (tone.flame) return set_light(scene, *tone.flame);
  film.curve = tone.curve == ToneCurve::kLog ? FilmCurve::kLog : FilmCurve::kPower;
  film.parameter = tone.curve == ToneCurve::kLinear
                       ? 1
                       : static_cast<float>(std::clamp(tone.parameter, 1e-20, 1e20));
  if (tone.ramp.empty()) return;
  film.gathering = Gathering::kCounts;
  film.ramp = add_colors(scene, tone.ramp);
}

void widen_points(RenderScene& scene, double dot) {
  detail::Film& film = scene.film;
  if (film.gathering == Gathering::kMarks) {
    film.dot = static_cast<float>(dot);
    return;
  }
  // Solid ink reaches as far as the taps do, whatever their weights.
  const double deviation = kBlurPerDot * dot * film.side;
  const double reach = film.curve == FilmCurve::kSolid ? (dot - 1) / 2 : kDotReach * deviation;
  const int count = 1 + 2 * static_cast<int>(std::lround(reach));
  if (count > film.blur_across.count)
    film.blur_across = film.blur_down = add_gaussian(scene, count, deviation);
}

}  // namespace

RenderScene picture_scene(const Model& model, std::int64_t points, int supersample,
                          detail::Print print, double dot) {
  const auto [red, green, blue] = model.background;
  RenderScene scene{{.width = model.view.width,
                     .height = model.view.height,
                     .print = print,
                     .background = narrowed({1.0 * red, 1.0 * green, 1.0 * blue})}};
  detail::Film& film = scene.film;
  if (model.tone) {
    const int usual = model.tone->flame ? model.tone->flame->supersample : 2;
    film.side = supersample > 0 ? supersample : usual;
    while (film.side > 1 && std::int64_t{film.pixels()} * film.side * film.side > kMostSamples)
      --film.side;
  }
  if (model.tone || model.blend) {
    film.gathering = has_palette(model) ? Gathering::kPalette : Gathering::kColors;
    film.filter = add_gaussian(scene, film.side, 0);
  } else {
    std::vector<Color> colors;
    for (const Map& map : model.maps) colors.push_back(map.color);
    film.ramp = add_colors(scene, colors);
  }
  if (model.tone) set_tone(scene, *model.tone, model.view);
  if (dot > 1) widen_points(scene, dot);
  System system = lower(model);
  for (const Color color : system.palette)
    scene.palette.push_back(color.r | color.g << 8 | color.b << 16);
  add_game(scene, std::move(system), model.view, points);
  return scene;
}

RenderScene bare_scene(const Model& model, std::int64_t points, Gathering gathering) {
  RenderScene scene{{.width = model.view.width,
                     .height = model.view.height,
                     .gathering = gathering,
                     .print = detail::Print::kGathered}};
  add_game(scene, lower(model), model.view, points);
  return scene;
}

}  // namespace ifsfit
