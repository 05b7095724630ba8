#include "report/summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "ifsfit/description.hpp"
#include "model/geometry.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

constexpr double kLeastToldStrays = 0.002, kLeastToldClutter = 0.01;
/// Below the first, a close drawing is one of lines or dots; below the second, of sparse dots.
constexpr double kTellingIou = 0.8, kTellingF = 0.95;
/// An exact shape differs only in its edge pixels, so this much difference already means thin ink.
constexpr double kTellingExactIou = 0.9;

std::string first_sentence(const FitResult& result) {
  const std::size_t maps = result.model.maps.size();
  const bool is_system = kind_of(result.model) > Kind::kStage || result.model.view.slant;
  std::string text = fmt::format(
      "{}: {}",
      result.exact ? "Exact code" : (result.exact_shape ? "Exact shape" : "Approximation"),
      is_system ? summary_text(result.model) : fmt::format("{} map{}", maps, maps == 1 ? "" : "s"));
  if (is_slanted(result.model.view)) text += ", seen at a slant";
  if (result.decibels) {
    text += fmt::format(", a likeness at {:.1f} dB. No exact code was found.", *result.decibels);
  } else if (!result.exact) {
    text += result.exact_shape ? ". The shading is not the density of their points."
                               : ". No exact code was found.";
  } else if (is_system) {
    text += ".";
  } else if (result.model.trunk) {
    text += fmt::format(", drawn to stage {}.", result.model.trunk->depth);
  } else {
    text += result.model.tone ? " whose points have the figure's shape and shading."
                              : " whose attractor follows the figure's outline.";
  }
  return text;
}

}  // namespace

std::string verdict_text(const FitResult& result) {
  std::string text = first_sentence(result);
  if (result.shades == Shades::kDecorative && result.exact)
    text += " Its shades are only decoration.";
  if (const auto& blend = result.model.blend; blend && !result.decibels)
    text += blend->palette.empty() ? " Its colours blend from map to map."
                                   : " Its colours blend along a palette.";
  if (result.strays >= kLeastToldStrays)
    text += fmt::format(" {:.1f}% of the points stray from it.", 100 * result.strays);
  if (result.clutter >= kLeastToldClutter && result.figures == 1)
    text += fmt::format(" {:.0f}% of the picture's detail was passed over as clutter.",
                        100 * result.clutter);
  if (result.cut) text += " The picture shows only a part of the attractor.";
  if (result.figures > 1)
    text += fmt::format(" This is the largest of {} figures; --figure N|all fits the others.",
                        result.figures);
  if (result.ending == Ending::kEvaluationLimit) text += " The search spent all its evaluations.";
  if (result.ending == Ending::kTimeLimit) text += " The time limit cut the search short.";
  if (result.ending == Ending::kStopped) text += " The search was interrupted.";
  if (result.ending == Ending::kDeviceFailed) text += " The GPU failed during the search.";
  return result.advice.empty() ? text : text + "\n" + result.advice;
}

std::string measures_text(const Measures& measures) {
  return fmt::format(
      "IoU {:.4f}, {} mismatches ({:.1f}% of the ink), F {:.4f}, colour error {:.4f}", measures.iou,
      measures.mismatches,
      100.0 * static_cast<double>(measures.mismatches) / static_cast<double>(measures.active),
      measures.f_score, measures.color_error);
}

std::string closeness_of_ink(const FitResult& result) {
  const Measures& measures = result.measures;
  if (result.exact_shape ? measures.iou >= kTellingExactIou
                         : measures.iou >= kTellingIou || measures.f_score < kTellingF)
    return measures_text(measures);
  const std::string near = fmt::format("F {:.4f} within a pixel", measures.f_score);
  const std::string agreement = fmt::format("{:.2f} at the worst place", result.agreement);
  return fmt::format(
      "{}, colour error {:.4f}; IoU {:.4f} says little, since thin lines and dots seldom share "
      "pixels",
      measures.f_score >= kTellingF ? near + ", agreement " + agreement
                                    : "Agreement " + agreement + ", " + near,
      measures.color_error, measures.iou);
}

std::string maps_table(const Model& model) {
  const auto cell = [](double value) {
    return fmt::format(" {:8.4f}", std::round(value * 1e4) / 1e4 + 0);
  };  // Never -0.
  std::string table =
      "map        a        b        c        d        e        f        p  colour\n";
  for (std::size_t index = 0; index < model.maps.size(); ++index) {
    const Map& map = model.maps[index];
    table += fmt::format("{:3}", index + 1);
    for (const double value : coefficients(map.transform)) table += cell(value);
    table += fmt::format("{}  {}\n", cell(map.probability), hex_color(map.color));
  }
  const std::string parts = parts_text(model);
  return parts.empty() ? table : table + "\n" + parts;
}

std::string history_csv(std::span<const Milestone> history) {
  std::string csv =
      "iteration,maps,mismatches,mismatches_per_active,intersection,union,intersection_per_union,"
      "intersection_per_active,mismatches_per_cell,stage,seconds,evaluations\n";
  for (const Milestone& row : history) {
    const auto per = [](std::int64_t part, std::int64_t whole) {
      return static_cast<double>(part) / static_cast<double>(whole);
    };
    csv +=
        fmt::format("{},{},{},{:.6f},{},{},{:.6f},{:.6f},{:.6f},{},{:.3f},{}\n", row.iteration,
                    row.model.maps.size(), row.mismatches(), per(row.mismatches(), row.active),
                    row.intersection, row.union_size, row.iou(), per(row.intersection, row.active),
                    per(row.mismatches(), row.cells), row.stage, row.seconds, row.evaluations);
  }
  return csv;
}

std::vector<Milestone> thinned(std::span<const Milestone> history, std::size_t most) {
  if (history.size() <= most) return {history.begin(), history.end()};
  std::vector<Milestone> kept;
  for (std::size_t index = 0; index < most; ++index)
    kept.push_back(history[index * (history.size() - 1) / (most - 1)]);
  return kept;
}

}  // namespace ifsfit
