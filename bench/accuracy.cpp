// Fits pictures of known codes, and tells how many were recovered and how fast.
//   ifsfit_accuracy textbook|random|degraded|silhouettes [SEED] [PARAMETER=VALUE...]
#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/fit.hpp"
#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/degrade.hpp"

namespace ifsfit::test {
namespace {

constexpr int kSize = 600;
constexpr int kPoints = 1'000'000;
constexpr int kRandomCodes = 21;
constexpr double kTimeLimit = 20;

struct Case {
  std::string name;
  Picture picture;
  std::optional<Model> truth;  ///< A silhouette has none.
  double least_likeness = 0.997;
};

std::vector<Case> make_suite(const std::string& suite, std::uint64_t seed) {
  std::vector<Case> cases;
  const auto add_both = [&](const std::string& name, const Model& model) {
    cases.push_back({name + ", colour", render(model, kPoints), model});
    cases.push_back({name + ", black", render(in_black(model), kPoints), model});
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
      cases.push_back({letter, lettering(letter, kSize, 90), {}});
  }
  return cases;
}

int run(std::span<char*> words) {
  FitOptions options{.seed = words.size() > 2 ? std::stoull(words[2]) : 1,
                     .time_limit = kTimeLimit};
  for (const std::string word : words.subspan(std::min<std::size_t>(3, words.size()))) {
    options.parameters[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  }
  if (const auto limit = options.parameters.extract("time-limit"))
    options.time_limit = std::stod(limit.mapped());
  const std::vector<Case> cases = make_suite(words.size() > 1 ? words[1] : "", options.seed);
  if (cases.empty())
    throw InputError(
        "usage: ifsfit_accuracy textbook|random|degraded|silhouettes [SEED] [PARAMETER=VALUE...]");
  int solved = 0;
  double mean_iou = 0;
  std::vector<double> times;
  for (const Case& each : cases) {
    if (!each.truth) options.maps = {10, 10};
    const FitResult result = fit(each.picture, options);
    const double likeness =
        each.truth ? attractor_likeness(result.model, *each.truth) : result.measures.f_score;
    const bool good = each.truth ? likeness >= each.least_likeness &&
                                       result.model.maps.size() <= each.truth->maps.size()
                                 : result.measures.iou >= 0.9;
    fmt::print("{:24} {:4} {:5.2f} s  {:2} maps  F {:.4f}  IoU {:.3f}\n", each.name,
               good ? "ok" : "MISS", result.seconds, result.model.maps.size(), likeness,
               result.measures.iou);
    solved += good ? 1 : 0;
    mean_iou += result.measures.iou / static_cast<double>(cases.size());
    times.push_back(result.seconds);
  }
  std::ranges::sort(times);
  fmt::print("solved {} of {}, median {:.2f} s, longest {:.2f} s, mean IoU {:.3f}\n", solved,
             cases.size(), times[times.size() / 2], times.back(), mean_iou);
  return 0;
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
