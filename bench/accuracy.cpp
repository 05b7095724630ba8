// Fits pictures of known codes, and tells how many were recovered and how fast.
//   ifsfit_accuracy SUITE [SEED] [PARAMETER=VALUE...]
// Beside the fit's own parameters, such as without=NAME, there are time-limit, effort, from (skip
// so many), every (take one in so many), first (fit only so many), and two floors that make it
// fail: least-solved, and most-false for misses that were called exact. With keep=FOLDER, the
// picture and the true model of each miss are saved.
#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/files.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/curves.hpp"
#include "support/degrade.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

constexpr int kSize = 600;
constexpr int kPoints = 1'000'000;
constexpr int kRandomCodes = 21;
constexpr int kBlurredCodes = 40;
constexpr int kSystems = 12;
constexpr int kShadedCodes = 20;
constexpr double kTimeLimit = 20;
constexpr double kLeastLikeness = 0.7;  // In F, for a figure that has no code.
constexpr double kColorError = 8;       // Of 255.

struct Case {
  std::string name;
  Picture picture;
  std::optional<Model> truth;  ///< A silhouette has none.
  double least_likeness = 0.997;
  std::optional<MapRange> maps = std::nullopt;
  bool has_no_code = false;  ///< It is solved by a likeness that is called approximate.
  bool must_grow = false;    ///< It is solved by a model that also draws the next stage.
};

/// Densities, stages, and pictures that are cut, decorated or bent.
std::vector<Case> make_hard_suite(const std::string& suite, Random& random) {
  std::vector<Case> cases;
  const auto add = [&](const std::string& name, Scene scene, double least_likeness = 0) {
    cases.push_back({name, std::move(scene.picture), scene.truth, least_likeness});
  };
  for (int index = 0; index < kBlurredCodes && suite == "blurred"; ++index) {
    add(fmt::format("blurred {}", index), blurred_scene(overlapping_model(4, 128, random), 2));
    cases.back().maps = {4, 4};
  }
  for (int index = 0; index < kShadedCodes && suite == "shaded"; ++index) {
    const char* ramp = std::array{"grey", "inferno", "ink", "viridis"}[index % 4];
    add(fmt::format("{} maps, {}", 2 + index % 5, ramp),
        shaded_scene(overlapping_model(2 + index % 5, 512, random),
                     static_cast<ToneCurve>(index % 3), ramp));
  }
  for (int index = 0; index < kSystems && suite == "blended"; ++index) {
    const Model model = blended_model(2 + index % 4, kSize, index % 2 == 1, random);
    add(fmt::format("blended {}", index), {render(model), model}, 0.99);
  }
  for (int maps = 10; maps <= 24 && suite == "many"; maps += 2) {
    const Model model = scattered_model(maps, kSize, random);
    add(fmt::format("{} maps", maps), {render(model, {kPoints}), model}, 0.997);
  }
  for (const std::string& name : textbook_names()) {
    const Model model = in_black(textbook_model(name, kSize));
    if (suite == "cut") add(name, cut_scene(model, random.uniform(0.15, 0.3)), 0.99);
    if (suite == "decorated") {
      const Picture plain = render(model, {kPoints});
      add(name, {cases.size() % 2 == 0 ? with_gradient(plain) : on_texture(plain, random), model},
          0.99);
    }
    if (suite == "bent")
      cases.push_back({.name = name,
                       .picture = bent(render(model, {kPoints}), random.uniform(0.008, 0.015)),
                       .has_no_code = true});
    const bool has_plain_stages = model.maps.size() > 2 && name != "fern";
    if (suite == "stages" && has_plain_stages)
      add(name, stage_scene(model, model.maps.size() > 4 ? 2 : 3, random.chance(0.5)), 0.97);
  }
  return cases;
}

std::vector<Case> make_systems(const std::string& suite, Random& random) {
  std::vector<Case> cases;
  for (int index = 0; index < kSystems; ++index) {
    Model model;
    if (suite == "trees") {
      model = index % 3 == 1 ? pythagoras_tree(random.uniform(30, 45), 5 + index / 2, kSize)
                             : branching_tree(2 + index % 3 / 2, index % 3 == 0 ? 5 + index / 2 : 5,
                                              kSize, random);
    } else {
      const int corners = 4 + index % 4;
      std::vector banned{random.between(0, corners - 1),
                         index < 4 ? 0 : random.between(0, corners - 1)};
      // With two of four corners banned, a plain code draws the same.
      banned.resize(corners > 4 ? 2 : 1);
      model = index == 2 ? ruled_after_repeats(kSize)
                         : ruled_ring(corners, std::min(0.5, 2.8 / corners), banned, kSize);
    }
    cases.push_back({fmt::format("{} {}", suite, index), render(model, {kPoints}), model, 0.98});
  }
  return cases;
}

std::vector<Case> make_lines(const std::vector<LSystem>& systems, Random& random) {
  std::vector<Case> cases;
  for (const bool is_turned : {false, true}) {
    for (const LSystem& system : systems) {
      const Model model =
          line_model(system, random.between(kSize, 3 * kSize / 2), is_turned ? random.angle() : 0);
      cases.push_back({.name = system.name + (is_turned ? ", turned" : ""),
                       .picture = stage_picture(model),
                       .truth = model,
                       .least_likeness = 0.95,
                       .must_grow = true});
    }
  }
  return cases;
}

/// A density must give the true maps; any other picture, the true attractor.
bool is_solved(const Case& each, const FitResult& result) {
  // A blank would be called approximate too.
  if (each.has_no_code) return !result.exact && result.measures.f_score >= kLeastLikeness;
  if (!each.truth) return result.measures.iou >= 0.9;
  if (result.model.maps.size() > each.truth->maps.size()) return false;
  if (each.must_grow) return growth_likeness(result.model, *each.truth) >= each.least_likeness;
  if (each.truth->blend && blurred_difference(each.picture, render(result.model)) > kColorError)
    return false;
  if (kind_of(*each.truth) != Kind::kAttractor)
    return drawing_likeness(result.model, *each.truth) >= each.least_likeness;
  if (!each.truth->tone)
    return attractor_likeness(widened_to(result.model, each.truth->view), *each.truth) >=
           each.least_likeness;
  const MapErrors errors = map_errors(result.model, *each.truth);
  return errors.pixels < 2 && errors.probability < 0.03;
}

std::vector<Case> make_suite(const std::string& suite, std::uint64_t seed) {
  std::vector<Case> cases;
  const auto add_both = [&](const std::string& name, const Model& model) {
    cases.push_back({name + ", colour", render(model, {kPoints}), model});
    cases.push_back({name + ", black", render(in_black(model), {kPoints}), model});
  };
  Random random(seed);
  if (suite == "textbook") {
    for (const std::string& name : textbook_names()) add_both(name, textbook_model(name, kSize));
  } else if (suite == "random") {
    for (int index = 0; index < kRandomCodes; ++index)
      add_both(fmt::format("random {}", index), random_model(2 + index % 7, kSize, random));
  } else if (suite == "degraded") {
    for (const Degradation& kind : degradations()) {
      for (const char* name : {"fern", "pentagon", "levy"}) {
        Scene scene = kind.apply(textbook_model(name, kSize / 2));
        cases.push_back(
            {fmt::format("{}, {}", name, kind.name), std::move(scene.picture), scene.truth, 0.97});
      }
    }
  } else if (suite == "silhouettes") {
    for (const char* letter : {"A", "S", "K", "3", "8"})
      cases.push_back({letter, lettering(letter, kSize, 90), {}, 0, MapRange{10, 10}});
  } else if (suite == "trees" || suite == "ruled") {
    cases = make_systems(suite, random);
  } else if (suite == "islands" || suite == "fillers") {
    cases = make_lines(suite == "islands" ? island_systems() : filling_systems(), random);
  } else if (suite == "plants") {
    cases = make_lines(plant_systems(), random);
  } else {
    cases = make_hard_suite(suite, random);
  }
  return cases;
}

void save_case(const Case& each, const std::filesystem::path& folder) {
  prepare_folder(folder);
  save_png(each.picture, folder / (each.name + ".png"));
  if (each.truth) save_model(*each.truth, folder / (each.name + ".json"));
}

int run(std::span<char*> words) {
  FitOptions options{.seed = words.size() > 2 ? std::stoull(words[2]) : 1,
                     .time_limit = kTimeLimit};
  for (const std::string word : words.subspan(std::min<std::size_t>(3, words.size()))) {
    options.parameters[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  }
  const auto take = [&](const std::string& name, double usual) {
    const auto given = options.parameters.extract(name);
    return given ? std::stod(given.mapped()) : usual;
  };
  const auto keep = options.parameters.extract("keep");
  options.time_limit = take("time-limit", kTimeLimit);
  options.effort = take("effort", options.effort);
  const double least_solved = take("least-solved", 0);
  const double most_false = take("most-false", INT_MAX);
  std::vector<Case> all = make_suite(words.size() > 1 ? words[1] : "", options.seed);
  std::vector<Case> cases;
  const auto every = static_cast<std::size_t>(std::max(take("every", 1), 1.0));
  for (auto at = static_cast<std::size_t>(take("from", 0)); at < all.size(); at += every)
    cases.push_back(std::move(all[at]));
  cases.resize(std::min(cases.size(), static_cast<std::size_t>(take("first", INT_MAX))));
  if (cases.empty())
    throw InputError(
        "usage: ifsfit_accuracy "
        "textbook|random|degraded|silhouettes|blurred|shaded|stages|cut|many|decorated|bent|trees|"
        "ruled|blended|islands|fillers|plants [SEED] "
        "[PARAMETER=VALUE...]");
  int solved = 0;
  int falsely_exact = 0;
  double mean_iou = 0;
  std::vector<double> times;
  for (const Case& each : cases) {
    options.maps = each.maps;
    const FitResult result = fit(each.picture, options);
    const bool good = is_solved(each, result);
    fmt::print("{:24} {:4} {:5.2f} s  {:2} maps  IoU {:.3f}  {}\n", each.name, good ? "ok" : "MISS",
               result.seconds, result.model.maps.size(), result.measures.iou,
               result.exact ? "exact" : "approximate");
    if (!good && keep) save_case(each, keep.mapped());
    solved += good ? 1 : 0;
    falsely_exact += !good && result.exact ? 1 : 0;
    mean_iou += result.measures.iou / static_cast<double>(cases.size());
    times.push_back(result.seconds);
  }
  std::ranges::sort(times);
  fmt::print(
      "solved {} of {}, {} misses called exact, median {:.2f} s, longest {:.2f} s, mean IoU "
      "{:.3f}\n",
      solved, cases.size(), falsely_exact, times[times.size() / 2], times.back(), mean_iou);
  if (solved >= least_solved && falsely_exact <= most_false) return 0;
  fmt::print("That is below the floors.\n");
  return 1;
}

}  // namespace
}  // namespace ifsfit::test

int main(int count, char** words) {
  try {
    return ifsfit::test::run(std::span(words, count));
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
