#include "ifsfit/generate.hpp"

#include <fmt/core.h>

#include "ifsfit/description.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/output_folder.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "julia/random_set.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"
#include "render/tree.hpp"
#include "study/random_models.hpp"

namespace ifsfit {
namespace {

constexpr int kLeastGeneratedSide = 32;
constexpr int kMostOverlappingMaps = 8;
constexpr double kStageCopies = 40;  ///< About so many show in a stage.
constexpr double kHullSlack = 0.03;
constexpr double kLinePen = 1.5, kLineStep = 7;  ///< In pixels.
constexpr std::size_t kPicturesAtOnce = 100;
constexpr std::array kRampNames{"grey", "inferno", "ink", "viridis"};

Model attractor(int maps, int size, Random& random) {
  if (maps <= kMostOverlappingMaps) return random_model(maps, size, random);
  return framed_code(transforms_of(scattered_model(maps, size, random).maps), size);
}

Model stage(int maps, int size, Random& random) {
  Model model = framed_code(transforms_of(scattered_model(maps, size, random).maps), size);
  model.trunk = {.parts = {hull_of(model.maps, kHullSlack)},
                 .depth = std::max(2, static_cast<int>(std::log(kStageCopies) / std::log(maps))),
                 .is_start_shape = true};
  return model;
}

Model tree(int branches, int size, Random& random) {
  const int depth = random.between(4, 9 - branches);
  return branches == 2 && random.chance(0.5) ? pythagoras_tree(random.uniform(30, 45), depth, size)
                                             : branching_tree(branches, depth, size, random);
}

Model ruled(int corners, int size, Random& random) {
  const double ratio = std::min(0.5, 2.8 / corners) * random.uniform(0.9, 1);
  return ruled_ring(corners, ratio, {random.between(0, corners - 1)}, size);
}

/// Hilbert's curve or Peano's, turned at random. Such curves have no numbers to vary.
Model filling_curve(int maps, int size, Random& random) {
  const int side = maps < 9 ? 2 : 3;
  LSystem system{"", 4, "X", {{'X', "+YF-XFX-FY+"}, {'Y', "-XF+YFY+FX-"}}};
  if (side == 3)
    system.productions = {{'X', "XFYFX+F+YFXFY-F-XFYFX"}, {'Y', "YFXFY-F-XFYFX+F+YFXFY"}};
  system.depth = std::max(2, static_cast<int>(std::log(size / kLineStep / 2) / std::log(side)));
  Model model = conjugate(model_of(system), rotation(random.angle()));
  for (Map& map : model.maps) map.color = {};
  model.view = resized(framing_view(model), size, size);
  if (model.trunk) model.trunk->pen = kLinePen / plane_to_pixels(model.view).a;
  return model;
}

struct Source {
  Model (*make)(int maps, int size, Random&);
  MapRange possible, usual;
  int maps_apart = 1;
};

Source source_of(Kind kind) {
  switch (kind) {
    case Kind::kAttractor:
      return {attractor, {2, 64}, {2, 6}};
    case Kind::kStage:
      return {stage, {3, 16}, {3, 6}};
    case Kind::kTree:
      return {tree, {2, 4}, {2, 3}};
    case Kind::kRule:
      return {ruled, {4, 12}, {4, 7}};
    case Kind::kFilling:
      return {filling_curve, {4, 9}, {4, 9}, 5};
    case Kind::kIsland:
      return {zigzag_island, {3, 12}, {3, 6}};
    case Kind::kJulia:
      return {random_julia_set, {2, 6}, {2, 3}};
  }
  throw InputError("there is no such kind");
}

std::vector<int> map_counts(const GenerateOptions& options, const Source& source) {
  const MapRange wanted = options.maps.value_or(source.usual);
  std::vector<int> counts;
  for (int maps = source.possible.least; maps <= source.possible.most; maps += source.maps_apart) {
    if (maps >= wanted.least && maps <= wanted.most) counts.push_back(maps);
  }
  require(!counts.empty(), fmt::format("--maps must allow {} {} {} for the kind `{}`",
                                       source.possible.least, source.maps_apart > 1 ? "or" : "to",
                                       source.possible.most, name_of(options.kind)));
  return counts;
}

Model shaded(Model model, Random& random) {
  model.tone = usual_tone(static_cast<ToneCurve>(random.below(3)));
  model.tone->ramp = named_ramps().at(random.pick(kRampNames));
  model.background = model.tone->ramp.front();
  return model;
}

std::string name_of_picture(int number) { return fmt::format("code-{:04}.png", number); }

}  // namespace

Model generate_model(const GenerateOptions& options, int number) {
  const auto [width, height] = options.size;
  const int side = std::min(width, height);
  require(side >= kLeastGeneratedSide,
          fmt::format("--size must be at least {0}x{0}", kLeastGeneratedSide));
  require(!options.is_shaded || options.kind == Kind::kAttractor || options.kind == Kind::kRule,
          "only the kinds `attractor` and `rule` have a density of points to shade");
  const Source source = source_of(options.kind);
  Random random(Random(options.seed).bits() + number);
  const std::vector<int> counts = map_counts(options, source);
  const int maps = random.pick(counts);
  const bool overlaps =
      options.is_shaded && options.kind == Kind::kAttractor && maps <= kMostOverlappingMaps;
  Model model = (overlaps ? overlapping_model : source.make)(maps, side, random);
  model.view = resized(model.view, width, height);
  check_view(model.view);
  return options.is_shaded ? shaded(std::move(model), random) : model;
}

void generate_pictures(const std::filesystem::path& folder, const GenerateOptions& options,
                       const Engine& engine) {
  generate_model(options, 1);  // Refuses bad options before the folder is made.
  std::vector<std::string> names;
  while (std::ssize(names) < options.count)
    names.push_back(name_of_picture(static_cast<int>(names.size()) + 1));
  claim_files(folder, names);
  FolderFiles files;
  for (int number = 1; number <= options.count; ++number) {
    const Model model = generate_model(options, number);
    files[names[number - 1]] = format_png(render(engine, model), model);
    if (files.size() == kPicturesAtOnce || number == options.count)
      replace_files(folder, std::exchange(files, {}));
    if (options.on_progress) options.on_progress(number);
  }
  // The rest of a larger set would otherwise join this one.
  std::vector<std::string> rest;
  for (int number = options.count + 1; exists(folder / name_of_picture(number)); ++number)
    rest.push_back(name_of_picture(number));
  remove_files(folder, rest);
}

}  // namespace ifsfit
