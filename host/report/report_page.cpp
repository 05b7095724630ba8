#include "report/report_page.hpp"

#include <fmt/core.h>

#include <functional>

#include "exports/system_record.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/render.hpp"
#include "imageio/decoders.hpp"
#include "model/extent.hpp"
#include "model/parallel.hpp"
#include "model/tone.hpp"
#include "render/scenes.hpp"
#include "report/assets.hpp"
#include "report/markup.hpp"
#include "report/records.hpp"
#include "report/summary.hpp"

namespace ifsfit {
namespace {

constexpr int kLongestSide = 900;
constexpr std::size_t kMostSteps = 300;
constexpr std::size_t kLongestDraft = 300;  ///< In maps. Longer ones would make the page heavy.
constexpr int kHistogramBins = 64;
constexpr Pixel kPaper{255, 255, 255};
constexpr Pixel kPrint{40, 40, 40};
constexpr Pixel kUnseen{255, 170, 60};

/// Large pictures are averaged down, in blocks, as they are painted; a full-size copy of each of
/// the page's pictures would cost more than the fit.
template <class Paint>
std::string picture_url(const Mask& shape, const Paint& paint) {
  const int block = detail::divide_up(std::max(shape.width, shape.height), kLongestSide);
  const int spacing = detail::divide_up(block, 2);
  Picture picture =
      blank_picture(detail::divide_up(shape.width, block), detail::divide_up(shape.height, block));
  for (std::size_t at = 0; block == 1 && at < picture.pixels.size(); ++at)
    picture.pixels[at] = paint(at);
  for (int row = 0; block > 1 && row < picture.height; ++row) {
    for (int column = 0; column < picture.width; ++column) {
      std::array<int, 4> sum{};
      int count = 0;
      for (int y = row * block; y < std::min((row + 1) * block, shape.height); y += spacing) {
        for (int x = column * block; x < std::min((column + 1) * block, shape.width);
             x += spacing, ++count) {
          const Pixel pixel = paint(static_cast<std::size_t>(y) * shape.width + x);
          sum = {sum[0] + pixel.r, sum[1] + pixel.g, sum[2] + pixel.b, sum[3] + pixel.a};
        }
      }
      const auto mean = [&](int channel) {
        return static_cast<std::uint8_t>(sum[channel] / count);
      };
      picture.at(column, row) = {mean(0), mean(1), mean(2), mean(3)};
    }
  }
  return png_data_url(encode_png(picture));
}

std::map<std::string, std::string> pictures_of(const FitRecord& fit) {
  const Mask& mask = fit.original.mask;
  const auto& ink = mask.values;
  const auto& drawn = fit.reconstruction.figure.mask.values;
  const Picture overlay = overlay_of(fit);
  // A histogram of points would be dim, so its bins are shown as dark dots on white.
  const auto shown = [are_points = fit.options.view && fit.options.ink.mask](const Figure& figure,
                                                                             std::size_t at) {
    const Pixel pixel = figure.picture.pixels[at];
    const auto grey =
        static_cast<std::uint8_t>(figure.mask.values[at] != 0 ? (255 - pixel.g) / 2 : 255);
    return are_points ? Pixel{grey, grey, grey} : pixel;
  };
  const auto url_of = [&](auto paint) {
    return [&mask, paint] { return picture_url(mask, paint); };
  };
  const std::vector<std::pair<std::string, std::function<std::string()>>> jobs{
      {"input", url_of([&](std::size_t at) { return shown(fit.original, at); })},
      {"reconstruction",
       url_of([&](std::size_t at) { return shown(fit.reconstruction.figure, at); })},
      {"overlay", url_of([&](std::size_t at) { return overlay.pixels[at]; })},
      {"intersection",
       url_of([&](std::size_t at) { return ink[at] != 0 && drawn[at] != 0 ? kPrint : kPaper; })},
      {"union",
       url_of([&](std::size_t at) { return ink[at] != 0 || drawn[at] != 0 ? kPrint : kPaper; })},
      {"clusters", url_of([&](std::size_t at) {
         const int label = fit.clusters.labels.values[at];
         const Color color =
             label == 0 ? fit.result.model.background : fit.clusters.dominant[label - 1];
         return Pixel{color.r, color.g, color.b};
       })}};
  std::map<std::string, std::string> urls;
  for (const auto& job : jobs) urls[job.first];
  parallel_for(jobs.size(),
               [&](std::size_t index) { urls.at(jobs[index].first) = jobs[index].second(); });
  return urls;
}

/// The whole attractor of a cut picture, paler where the picture lacked it.
std::string whole_section(const FitResult& result) {
  if (!result.cut) return {};
  Model whole = result.model;
  whole.view = framing_view(whole);
  Picture picture = render(whole);
  const Affine to_shown = plane_to_pixels(result.model.view) * inverse(plane_to_pixels(whole.view));
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const Point at = to_shown * Point{x + 0.5, y + 0.5};
      if (at.x >= 0 && at.y >= 0 && at.x < result.model.view.width &&
          at.y < result.model.view.height)
        continue;
      Pixel& pixel = picture.at(x, y);
      pixel = {static_cast<std::uint8_t>((2 * pixel.r + kUnseen.r) / 3),
               static_cast<std::uint8_t>((2 * pixel.g + kUnseen.g) / 3),
               static_cast<std::uint8_t>((2 * pixel.b + kUnseen.b) / 3)};
    }
  }
  return fmt::format(
      R"(<figure><img src="{}" alt="The whole attractor"><figcaption>The whole attractor; the picture lacked the tinted part</figcaption></figure>)",
      png_data_url(encode_png(picture)));
}

/// A photographed page as it was given, and the drawing as the camera would have seen it.
std::string photograph_section(const FitRecord& fit) {
  if (!fit.photograph) return {};
  const auto url_of = [](const Picture& picture) {
    return picture_url({picture.width, picture.height},
                       [&](std::size_t at) { return picture.pixels[at]; });
  };
  return fmt::format(
      R"(<div class="pair"><figure><img src="{}" alt="The photograph"><figcaption>Photograph</figcaption></figure>)"
      R"(<figure><img src="{}" alt="The model as the camera saw it"><figcaption>The model, as the camera would have seen it</figcaption></figure></div>)"
      R"(<p class="quiet">The rest shows the page laid flat.</p>)",
      url_of(fit.photograph->picture), url_of(fit.photograph->reconstruction));
}

/// Boxes to lay over a picture of the original's shape.
std::string disagreement_boxes(const FitRecord& fit) {
  std::string boxes;
  for (const auto [x, y, width, height] : fit.disagreements)
    boxes += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}"/>)", x, y, width, height);
  return fmt::format(R"(<svg viewBox="0 0 {} {}">{}</svg>)", fit.original.mask.width,
                     fit.original.mask.height, boxes);
}

std::string agreement_text(const FitRecord& fit) {
  if (fit.result.decibels) return {};
  return fmt::format(
      "Where the two differ most, their agreement is {:.2f}; an exact shape needs {:.2f} on this "
      "picture.{}",
      fit.result.agreement, fit.result.needed_agreement,
      fit.disagreements.empty() ? "" : " The red boxes show where it is less.");
}

std::string html_lines(std::string_view text, std::string_view line_end) {
  std::string html;
  for (const std::string_view line : split(text, "\n"))
    html += html_text(line) + std::string(line_end);
  return html;
}

Record histogram_of(const Figure& figure) {
  std::array<std::array<double, kHistogramBins>, 3> shares{};
  const double each =
      1 / std::max(1.0, static_cast<double>(std::ranges::count(figure.mask.values, 1)));
  for (std::size_t at = 0; at < figure.mask.values.size(); ++at) {
    if (figure.mask.values[at] == 0) continue;
    const Pixel pixel = figure.picture.pixels[at];
    shares[0][pixel.r * kHistogramBins / 256] += each;
    shares[1][pixel.g * kHistogramBins / 256] += each;
    shares[2][pixel.b * kHistogramBins / 256] += each;
  }
  return shares;
}

Record step_of(const Milestone& milestone) {
  Record maps = Record::array();
  const Code& code = milestone.model.maps;
  for (const Map& map : std::span(code).first(std::min(code.size(), kMostListedMaps)))
    maps.push_back({{"m", coefficients(map.transform)},
                    {"p", map.probability},
                    {"color", hex_color(map.color)}});
  const System system = lower(milestone.model);
  return {{"iteration", milestone.iteration},
          {"seconds", milestone.seconds},
          {"stage", milestone.stage},
          {"iou", milestone.iou()},
          {"maps", maps},
          {"count", code.size()},
          {"system", system_record(system)},
          {"isGame", system.is_game()}};
}

std::string look_text(const Model& model) {
  std::string text;
  if (const auto& tone = model.tone) {
    std::string curve = "in proportion";
    if (tone->curve == ToneCurve::kPower)
      curve = fmt::format("to the power {:.3g}", tone->parameter);
    if (tone->curve == ToneCurve::kLog)
      curve = fmt::format("by a logarithm with a gain of {:.3g}", tone->parameter);
    if (tone->flame)
      curve = fmt::format("as a flame does, with a gamma of {:.2g}", tone->flame->gamma);
    text = fmt::format("The shades show the density of points {}{}.", curve,
                       tone->blur > 0 ? fmt::format(", blurred by {:.2g} pixels",
                                                    tone->blur * plane_to_pixels(model.view).a)
                                      : "");
  }
  return text;
}

std::string links_to(const FolderFiles& files) {
  std::string links;
  for (const auto& file : files)
    links += fmt::format(R"({0}<a href="{1}">{1}</a>)", links.empty() ? "" : ", ", file.first);
  return links;
}

std::string book_section(const FitResult& result) {
  if (!result.book) return {};
  const std::string system = lsystem_text(result.model);
  return fmt::format(R"(<pre class="scroll">{}</pre>)", html_lines(result.book->text, "\n")) +
         (system.empty()
              ? ""
              : fmt::format(
                    R"(<p>As an L-system, in <a href="model.l">model.l</a>:</p><pre class="scroll">{}</pre>)",
                    html_lines(system, "\n")));
}

/// Holds numbers and our own words only, so it is safe within a script element.
Record data_of(const FitRecord& fit, const Record& result) {
  Record steps = Record::array();
  const std::vector<Milestone> milestones = thinned(fit.history, kMostSteps);
  for (const Milestone& milestone : milestones) {
    if (milestone.model.maps.size() <= kLongestDraft || &milestone == &milestones.back())
      steps.push_back(step_of(milestone));
  }
  const View& view = fit.history.back().model.view;
  Record tone = result["tone"];
  if (tone.is_object()) tone["brightLight"] = kBrightLight;
  return {{"view",
           {{"x0", view.x0},
            {"y0", view.y0},
            {"x1", view.x1},
            {"y1", view.y1},
            {"width", view.width},
            {"height", view.height}}},
          {"background", hex_color(fit.result.model.background)},
          {"tone", tone},
          {"blend", fit.result.model.blend.has_value()},
          {"errors", result["errors"]},
          {"iterations", fit.iterations},
          {"steps", steps},
          {"clusters", result["clusters"]},
          {"stages", result["stages"]},
          {"inputHistogram", histogram_of(fit.original)},
          {"modelHistogram", histogram_of(fit.reconstruction.figure)}};
}

}  // namespace

std::map<std::string, std::string> common_page_values(const FitRecord& fit,
                                                      const FolderFiles& models) {
  std::map<std::string, std::string> values = pictures_of(fit);
  values["name"] = html_text(std::filesystem::path(fit.picture_name).filename().string());
  values["style"] = kPageStyle;
  values["verdict"] = html_lines(verdict_text(fit.result), "<br>");
  values["photograph"] = photograph_section(fit);
  values["files"] = links_to(models);
  values["measures"] = html_text(fmt::format("{}. {:.2f} s on {} ({}), seed {}.",
                                             closeness_text(fit.result), fit.result.seconds,
                                             fit.result.backend, fit.hardware, fit.options.seed));
  return values;
}

std::string maps_page(const FitRecord& fit, const FolderFiles& models) {
  std::map<std::string, std::string> values = common_page_values(fit, models);
  values["parts"] = html_lines(parts_text(fit.result.model), "\n");
  values["disagreements"] = disagreement_boxes(fit);
  values["agreement"] = agreement_text(fit);
  values["book"] = book_section(fit.result);
  values["look"] = look_text(fit.result.model);
  values["errors"] = fit.result.errors.maps.empty()
                         ? ""
                         : "Under each number is its standard error, before any ties.";
  values["whole"] = whole_section(fit.result);
  values["shapes"] =
      fit.result.model.maps.size() > kMostListedMaps
          ? fmt::format(
                "Only the {} likeliest maps are listed and outlined; model.json has them all.",
                kMostListedMaps)
          : html_lines(shape_table(fit.result.model), "\n");
  values["summary"] = html_text(summary_text(fit.result.model));
  values["dimension"] =
      fit.result.exact_shape ? html_text(dimension_text(fit.result.dimension)) : "";
  values["data"] = data_of(fit, result_record(fit)).dump();
  values["script"] = kReportScript;
  return fill_template(kReportPage, values);
}

}  // namespace ifsfit
