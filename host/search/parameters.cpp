#include "search/parameters.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "ifsfit/detail/chaos_game.hpp"
#include "ifsfit/detail/likeness.hpp"
#include "ifsfit/text.hpp"
#include "model/geometry.hpp"
#include "search/searchers/roster.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

/// One parameter, bound to its place in a Parameters.
struct Binding {
  ParameterText text;
  std::function<bool(const std::string&)> assign;
};

template <class Number>
Binding number(const char* name, Number& place, double low, double high, const char* help) {
  const std::string kind = fmt::format(
      "{} from {} to {}", std::is_integral_v<Number> ? "a whole number" : "a number", low, high);
  return {{name, fmt::format("{}", place), kind, help},
          [&place, low, high](const std::string& text) {
            const double value = parse_number(text).value_or(NAN);
            if (!(value >= low && value <= high)) return false;
            place = static_cast<Number>(value);
            return place == value;
          }};
}

/// The words stand for the values 0, 1, 2 and so on.
template <class Choice>
Binding choice(const char* name, Choice& place, const std::vector<std::string>& words,
               const char* help) {
  return {{name, words[static_cast<std::size_t>(place)], fmt::format("{}", fmt::join(words, "|")),
           help},
          [&place, words](const std::string& text) {
            const auto found = std::ranges::find(words, lower_case(text));
            if (found != words.end()) place = static_cast<Choice>(found - words.begin());
            return found != words.end();
          }};
}

Binding parts(const char* name, std::set<std::string_view>& place, const char* help) {
  std::vector known{kTilingsPart};
  for (const RosterLine& line : kRoster) known.push_back(line.name);
  return {{name, place.empty() ? "none" : fmt::format("{}", fmt::join(place, ",")),
           fmt::format("none, or some of {}", fmt::join(known, ", ")), help},
          [&place, known](const std::string& text) {
            const std::string words = lower_case(text);
            for (const std::string_view word : split(words, ", ")) {
              const auto found = std::ranges::find(known, word);
              if (found == known.end()) return words == "none";
              place.insert(*found);
            }
            return true;
          }};
}

std::vector<Binding> bind(Parameters& p) {
  const std::vector<std::string> on_off{"off", "on"};
  return {
      choice("clustering", p.clustering, {"kmeans", "otsu"}, "How colours are clustered"),
      choice("refine", p.refiner, {"mads", "luus-jaakola", "none"}, "The final local search"),
      choice("fitness", p.fitness, {"hamming", "iou"}, "The error of shape"),
      choice("colors", p.use_colors, on_off, "Take colours as labels of the maps"),
      choice("proposals", p.use_proposals, on_off, "Propose single maps and choose a cover"),
      choice("alignment", p.use_alignment, on_off, "Align whole attractors by Gauss-Newton"),
      choice("swarm", p.use_swarm, on_off, "Evolve the population; off only descends its starts"),
      choice("density", p.use_density, on_off, "Fit the probabilities to the picture"),
      parts("without", p.left_out, "Parts of the default search to leave out, with commas between"),
      number("population", p.population, 2, 10'000,
             "Particles, bats, nests, or a tribe's children"),
      number("iterations", p.iterations, 0, 1e8, "Of the swarm, the bats or the cuckoos"),
      number("patience", p.patience, 0, 1e8,
             "Idle iterations that end the swarm or a tribe; 0 for never"),
      number("local-iterations", p.local_iterations, 0, 1e8, "Of the final local search"),
      number("points", p.points, 0, 5e7,
             "In each drawing of a published method; 0 follows the ink"),
      number("mesh", p.mesh, 0, 10'000,
             "Cells along the picture for a published method; 0 for its pixels"),
      number("alpha", p.alpha, 0, 1, "The weight of shape against colour"),
      number("move-rate", p.move_rate, 0, 1,
             "The chance that a particle gains, loses or exchanges a map"),
      number("cluster-moves", p.cluster_moves, 0, 1,
             "The share of those moves that put maps on colour clusters"),
      number("max-contraction", p.max_contraction, 0.05, 0.999,
             "The most that a published method's map may keep of a length"),
      choice("cluster-starts", p.starts_on_clusters, on_off,
             "PSO: start maps on the colour clusters, which the paper does not"),
      number("social", p.pso.social, 0, 10, "PSO: the pull to the swarm's best"),
      number("cognitive", p.pso.cognitive, 0, 10, "PSO: the pull to a particle's best"),
      number("inertia", p.pso.first_inertia, 0, 2, "PSO: the first inertia"),
      number("last-inertia", p.pso.last_inertia, 0, 2, "PSO: the least inertia"),
      number("inertia-drop", p.pso.inertia_drop, 0, 1, "PSO: the fall of inertia in each period"),
      number("inertia-period", p.pso.inertia_period, 1, 1e8, "PSO: iterations in a period"),
      number("max-speed", p.pso.max_speed, 1e-6, 10, "PSO: the largest move of a coefficient"),
      number("first-speed", p.pso.first_speed, 0, 1,
             "PSO: a new particle's speed, as a share of the largest"),
      number("ga-population", p.ga.population, 2, 10'000, "GA: palettes"),
      number("crossover", p.ga.crossover, 0, 1, "GA: the chance of crossover"),
      number("mutation", p.ga.mutation, 0, 1, "GA: the chance of mutation"),
      number("mutation-strength", p.ga.mutation_strength, 1, 255,
             "GA: the largest change of a channel"),
      number("ga-patience", p.ga.patience, 1, 1000, "GA: idle generations that end a run"),
      number("loudness", p.bat.loudness, 0, 2, "Bat: the first loudness"),
      number("least-loudness", p.bat.least_loudness, 0, 1, "Bat: the least loudness"),
      number("pulse-rate", p.bat.pulse_rate, 0, 1, "Bat: the first pulse rate"),
      number("max-frequency", p.bat.max_frequency, 0, 10, "Bat: the highest frequency"),
      number("loudness-decay", p.bat.loudness_decay, 1e-6, 1,
             "Bat: the factor on loudness after a move"),
      number("pulse-growth", p.bat.pulse_growth, 0, 1, "Bat: the exponent of the pulse rate"),
      choice("bat-compare", p.bat.against_own_fitness, {"best", "own"},
             "Bat: the fitness that a move must beat"),
      number("bat-restart", p.bat.restart_after, 0, 1e8,
             "Bat: idle iterations before one map starts anew; 0 for never"),
      choice("bat-score", p.scores_attractor, {"collage", "attractor"},
             "Bat: what is compared with the picture"),
      choice("optimizer", p.cuckoo.variant, {"cs", "mcs", "mmcs"}, "Cuckoo: the variant"),
      number("discovery", p.cuckoo.discovery, 0, 1, "Cuckoo: the share of nests that cs rebuilds"),
      number("levy-step", p.cuckoo.levy_step, 0, 10, "Cuckoo: the first step size of flights"),
      number("abandoned", p.cuckoo.abandoned, 0, 1,
             "Cuckoo: the share of nests that mcs and mmcs rebuild"),
      number("top-nests", p.cuckoo.top, 0, 1, "Cuckoo: the share of nests that exchange eggs"),
      number("restart-after", p.cuckoo.restart_after, 0, 1e8,
             "Cuckoo: idle iterations before mmcs starts anew; 0 for never"),
      number("assrs-step", p.cuckoo.local.first_step, 1e-6, 10, "ASSRS: the first step"),
      number("assrs-least-step", p.cuckoo.local.least_step, 0, 10,
             "ASSRS: the step at which it starts over"),
      number("assrs-growth", p.cuckoo.local.growth, 1.001, 10, "ASSRS: the factor between steps"),
      number("assrs-patience", p.cuckoo.local.patience, 1, 1e6,
             "ASSRS: failures before the step shrinks"),
  };
}

/// The published presets hold their papers' values; docs/methods.md marks those that we chose.
Parameters preset_parameters(Preset preset) {
  switch (preset) {
    case Preset::kPaper:
      return {.maps = {2, 10},
              .population = 100,
              .iterations = 12'000,
              .local_iterations = 1000,
              .points = 1'000'000,
              .move_rate = 0.3};
    case Preset::kBat:
      return {.maps = {3, 3},
              .refiner = Refiner::kNone,
              .population = 100,
              .iterations = 2500,
              .local_iterations = 1000,
              .points = 500'000,
              .mesh = 100,
              .max_contraction = 0.9};  // The collage of a near-identity is any picture.
    case Preset::kCuckoo:
      return {.maps = {2, detail::kMaxClusters},
              .refiner = Refiner::kNone,
              .population = 40,
              .iterations = 2500,
              .local_iterations = 1000,
              .mesh = 40};
    case Preset::kDefault:
      break;
  }
  return {.maps = {settings::kLeastMaps, detail::kMaxKernelMaps},
          .population = settings::kTribeSize,
          .iterations = settings::kTribeGenerations,
          .patience = settings::kTribePatience,
          .local_iterations = settings::kRefineIterations};
}

}  // namespace

Parameters make_parameters(const FitOptions& options) {
  Parameters parameters = preset_parameters(options.preset);
  if (options.init) {
    const auto given = static_cast<int>(options.init->maps.size());
    const int allowed = std::min(options.maps ? options.maps->most : given, detail::kMaxKernelMaps);
    require(
        given <= allowed,
        fmt::format("the initial model has {} maps, but at most {} are allowed", given, allowed));
    const bool fixed = parameters.maps.least == parameters.maps.most;
    parameters.maps = {fixed ? given : parameters.maps.least,
                       fixed ? given : std::max(parameters.maps.most, given)};
  }
  parameters.maps = options.maps.value_or(parameters.maps);
  const bool is_default = options.preset == Preset::kDefault;
  const int limit = is_default ? detail::kMostLikenessMaps : detail::kMaxKernelMaps;
  auto& [least, most] = parameters.maps;
  require(least >= 1 && least <= most && most <= limit,
          fmt::format("--maps must lie from 1 to {}, the smaller number first", limit));
  require(!options.echo || (is_default && *options.echo >= 0 && *options.echo <= 1),
          "--echo must be from 0 to 1, and is for the default preset");
  parameters.echo = options.echo;
  parameters.only_paints = least > detail::kMaxKernelMaps || options.echo;
  require(
      !parameters.only_paints || (!options.kind && !options.init),
      fmt::format(
          "--echo, or more than {} --maps, asks for a likeness, which takes no --kind or --init",
          detail::kMaxKernelMaps));
  const bool is_free = is_default && !options.kind && !options.init;
  parameters.likeness_maps = options.maps || !is_free ? most : settings::kLikenessMaps;
  least = std::min(least, detail::kMaxKernelMaps);
  most = std::min(most, detail::kMaxKernelMaps);
  require(options.evaluations.value_or(1) > 0, "--evaluations must be above 0");
  require(options.time_limit.value_or(1) > 0, "--time-limit must be above 0");
  require(options.effort >= kLeastEffort, "--effort must be at least 0.01");
  require(options.effort == 1 || options.preset == Preset::kDefault,
          "--effort is for the default preset; the others have --iterations");
  require(!options.similarities || options.preset == Preset::kDefault,
          "--similarities is for the default preset");
  parameters.effort = options.effort;
  if (options.similarities) {
    const Affine to_pixels = plane_to_pixels(options.view.value_or(View{}));
    parameters.similarity_aspect = std::abs(to_pixels.a / to_pixels.d);
  }
  parameters.population = static_cast<int>(parameters.population * parameters.width());
  const std::vector<Binding> bindings = bind(parameters);
  for (const auto& change : options.parameters) {
    const auto binding = std::ranges::find_if(
        bindings, [&](const Binding& each) { return each.text.name == change.first; });
    require(binding != bindings.end(), "there is no parameter " + excerpt(change.first));
    require(binding->assign(change.second),
            fmt::format("--{} must be {}, not {}", change.first, binding->text.kind,
                        excerpt(change.second)));
  }
  return parameters;
}

std::vector<ParameterText> describe_parameters(const FitOptions& options) {
  Parameters parameters = make_parameters(options);
  std::vector<ParameterText> texts;
  for (const Binding& binding : bind(parameters)) texts.push_back(binding.text);
  return texts;
}

std::optional<double> time_limit_of(const FitOptions& options) {
  return options.preset == Preset::kDefault && !options.evaluations
             ? options.time_limit.value_or(settings::kTimeLimit)
             : options.time_limit;
}

const std::map<std::string, Preset>& preset_names() {
  static const std::map<std::string, Preset> kNames{{"default", Preset::kDefault},
                                                    {"paper", Preset::kPaper},
                                                    {"bat", Preset::kBat},
                                                    {"cuckoo", Preset::kCuckoo}};
  return kNames;
}

std::string name_of(Preset preset) {
  return std::ranges::find_if(preset_names(),
                              [&](const auto& named) { return named.second == preset; })
      ->first;
}

}  // namespace ifsfit
