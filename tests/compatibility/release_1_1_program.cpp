// A program written against release 1.1. It must compile, link and pass unchanged.
#include <cstdio>
#include <ifsfit/batch.hpp>
#include <ifsfit/contour.hpp>
#include <ifsfit/density.hpp>
#include <ifsfit/description.hpp>
#include <ifsfit/engine.hpp>
#include <ifsfit/figure.hpp>
#include <ifsfit/files.hpp>
#include <ifsfit/fit.hpp>
#include <ifsfit/formats.hpp>
#include <ifsfit/parameters.hpp>
#include <ifsfit/pifs.hpp>
#include <ifsfit/race.hpp>
#include <ifsfit/record.hpp>
#include <ifsfit/render.hpp>
#include <ifsfit/report.hpp>
#include <ifsfit/shading.hpp>
#include <ifsfit/sscf.hpp>
#include <tuple>

using namespace ifsfit;

// Taking a function's address breaks if it gains an overload, and linking if it is hidden.
extern const auto kFunctions = std::tuple(
    &run_batch, &trace_outline, &fill_outline, &outline_svg, &encode_contours, &decode_contours,
    &contour_mse, &chain_code_bytes, &png_bytes, &density_of, &parse_density, &load_density,
    &picture_to_fit, &load_fit_input, &shape_of, &dimension_of, &dimension_text, &shape_table,
    &list_devices, &backend_names, &with_thread_limit, &find_figure, &count_figures, &find_shape,
    &mask_picture, &overlay_picture, &read_file_start, &read_file, &write_file, &prepare_folder,
    &check_writable, &extension_of, &is_picture, &parse_picture, &format_png, &picture_from_16_bits,
    &parse_model, &format_model, &parse_model_file, &load_model_file, &model_format_of,
    &format_warnings, &describe_parameters, &preset_names, &encode_pifs, &decode_pifs, &psnr,
    &draw_pattern, &run_race, &race_table, &write_race_folder, &record_fit, &resized, &zoomed,
    &with_tone, &verdict_text, &measures_text, &measures_json, &code_table, &history_csv,
    &result_json, &report_page, &prepare_fit_folder, &write_fit_folder, &write_frames, &overlay_of,
    &render_shaded, &usual_tone, &curve_names, &named_ramps, &fit_sscf, &sscf_table, &sscf_json);

namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw Error(what);
}

void use_the_library() {
  Model gasket = parse_model(".5 0 0 .5 0 0\n.5 0 0 .5 1 0\n.5 0 0 .5 0 1");
  gasket.view = resized(gasket.view, 200, 200);
  const Engine engine({BackendKind::kCpu});
  const FitRecord record = FitJob(render(gasket), {.seed = 7, .maps = MapRange{2, 5}}).run(engine);
  expect(verdict_text(record.result).starts_with("Exact code: 3 maps"), "the verdict");
  expect(!record.history.empty() && !record.stages.empty() && record.traffic.calls > 0,
         "the record");
  expect(compare(record.original, record.result.model).f_score > 0.99, "the comparison");
  expect(std::abs(dimension_of(record.result.model).value - 1.585) < 0.01, "the dimension");

  gasket.tone = Tone{ToneCurve::kLog, 300, 0, 0, named_ramps().at("inferno")};
  expect(render_shaded(gasket, {100'000, 2}).width == 200, "a shaded drawing");
  expect(parse_model(format_model(gasket)) == gasket, "a round trip");
  expect(parse_model(format_model(gasket, ModelFormat::kCsv)).maps == gasket.maps, "a table");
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
