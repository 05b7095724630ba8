// A program written against release 1.2. It must compile, link and pass unchanged.
#include <cstdio>
#include <ifsfit/book.hpp>
#include <ifsfit/description.hpp>
#include <ifsfit/fit.hpp>
#include <ifsfit/formats.hpp>
#include <ifsfit/parameters.hpp>
#include <ifsfit/render.hpp>
#include <tuple>

using namespace ifsfit;

// Taking a function's address breaks if it gains an overload, and linking if it is hidden.
extern const auto kFunctions =
    std::tuple(&book_form, &format_latex, &format_script, &format_svg, &export_model, &summary_text,
               &parts_text, &kind_names, &name_of, &format_png_with, &carries_model, &kind_of,
               &time_limit_of, &render_on, &render_levels, &sample_points);

namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw Error(what);
}

void use_the_library() {
  Model gasket = parse_model(".5 0 0 .5 0 0\n.5 0 0 .5 1 0\n.5 0 0 .5 0 1");
  gasket.view = resized(gasket.view, 200, 200);
  const Picture picture =
      render_on(Engine({BackendKind::kCpu}), gasket, {400'000, 0, std::nullopt, false, nullptr});
  const FitResult result = fit(picture, {.kind = Kind::kAttractor, .tidy = true});
  expect(result.exact_shape && result.shades == Shades::kFlat && result.errors.size() == 3,
         "the verdict");
  expect(result.book && result.book->is_closed, "the closed form");
  expect(parse_model(format_png_with(picture, gasket)) == gasket, "a model in a PNG");

  Model tree = gasket;
  tree.trunk =
      Trunk{{{PartKind::kPolygon, {{0, 0}, {1, 0}, {0, 1}}}}, 3, false, 0.01, true, {9, 9, 9}};
  tree.blend = Blend{{{0.5, 0, 1}, {0.5, 0.5, 1}, {0.5, 1, 1}}, {{0, 0, 90}, {255, 200, 0}}};
  expect(name_of(kind_of(tree)) == "tree" && render_levels(tree, kAllLevels).width == 200,
         "a tree");
  expect(parse_model(format_model(tree)) == tree, "a round trip");
  expect(format_svg(tree, 2).starts_with("<svg") && !format_script(tree).empty(), "the exports");
  gasket.rule = Rule{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}};
  expect(kind_of(gasket) == Kind::kRule && sample_points(gasket, 10).size() == 10, "a rule");
}

}  // namespace

int main() {
  try {
    use_the_library();
    return 0;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}
