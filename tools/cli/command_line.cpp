#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "codec_flags.hpp"
#include "common_flags.hpp"
#include "config_files.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/parameters.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit::cli {
namespace {

constexpr double kHuge = 1e30;
/// Doubles hold every whole number up to here.
constexpr double kLargestSeed = 0x1p53;

void add_entry(const Flags& flags, Arguments& a) {
  flags.text("--entry", "NAME|N", a.entry,
             "Which system of an .ifs, .l or .flame file (default: the first)");
}

void add_seed(const Flags& flags, Arguments& a) {
  flags.number<std::uint64_t>("--seed", a.fit.seed, 0, kLargestSeed, "The seed (default: 1)");
}

void add_shading(const Flags& flags, Arguments& a) {
  flags.choice<bool>("--shading", a.fit.tone.shaded, {{"on", true}, {"off", false}},
                     "Whether shades show the density of points");
}

void add_tone(const Flags& flags, Arguments& a) {
  ToneOptions& tone = a.fit.tone;
  add_shading(flags, a);
  flags.choice("--tone", tone.curve, curve_names(), "The curve from density to shade");
  flags.number<double>("--tone-parameter", tone.parameter, 1e-3, 1e12,
                       "The power's exponent or the logarithm's gain");
  flags.number<double>("--blur", tone.blur, 0, 200, "The deviation of a Gaussian blur, in pixels");
  flags.parsed("--ramp", "NAME|COLOUR:COLOUR...",
               "The colours from empty to dense, or a name such as viridis or inferno",
               [&tone](const std::string& text) { tone.ramp = parse_ramp(text); });
}

/// With those of the presets that differ.
std::string defaults_of(const ParameterText& parameter) {
  std::string text = " (default: " + parameter.value;
  for (const auto& [name, preset] : preset_names()) {
    const std::vector<ParameterText> all = describe_parameters({.preset = preset});
    const std::string& value = std::ranges::find(all, parameter.name, &ParameterText::name)->value;
    if (value != parameter.value) text += fmt::format("; {}: {}", name, value);
  }
  return text + ")";
}

void add_search(const Flags& flags, Arguments& a) {
  add_seed(flags, a);
  flags.path("--config", a.config, "A file of `flag = value` lines; flags given here win");
  add_compute(flags, a);
  add_ink(flags, a);
  for (const ParameterText& parameter : describe_parameters({})) {
    const bool is_choice = parameter.kind.find('|') != std::string::npos;
    flags
        .parsed(
            "--" + parameter.name, is_choice ? parameter.kind : "X",
            parameter.help + (a.shows_all_help ? defaults_of(parameter) : ""),
            [&a, name = parameter.name](const std::string& text) { a.fit.parameters[name] = text; })
        ->group(a.shows_all_help ? "Parameters of the methods (see docs/methods.md)" : "");
  }
  flags.help_flag("--help-all", "Also list the parameters of the methods, with their defaults");
}

void add_fit(const Flags& flags, Arguments& a) {
  add_output(flags, a, "The folder for the results");
  flags.number<double>("--time-limit", a.fit.time_limit, 0.001, 1e9,
                       "Seconds (default: 60; none for the published presets)");
  flags.number<std::int64_t>("--evaluations", a.fit.evaluations, 1, 1e15,
                             "A budget in place of the time limit, which repeats on any machine");
  flags.parsed("--maps", "N|MIN-MAX",
               "How many maps (default: 2-64, and 256 for a likeness, which may have 4096)",
               [&a](const std::string& text) { a.fit.maps = parse_map_range(text); });
  flags.parsed(
      "--effort", "X|max", "Times the usual work; max goes on to the time limit (default: 1)",
      [&a](const std::string& text) {
        a.fit.effort = lower_case(text) == "max" ? kMaxEffort
                                                 : parse_numbers(text, 1, kLeastEffort, 1e6, false,
                                                                 "a number from 0.01, or max")
                                                       .front();
      });
  flags.choice("--preset", a.fit.preset, preset_names(), "The method");
  flags.choice("--kind", a.fit.kind, kind_names(), "What the maps draw (default: found out)");
  flags.choice<bool>("--tidy", a.fit.tidy, {{"on", true}, {"off", false}},
                     "Whether an exact code gets its closed forms (default: on)");
  flags.flag("--similarities", a.fit.similarities,
             "Allow only maps that shrink, turn, mirror and move");
  flags.number<double>("--echo", a.fit.echo, 0, 1,
                       "Make a likeness in which so much of the whole shows in each copy");
  flags.path("--init", a.init, "Go on from this model");
  add_entry(flags, a);
  flags.flag("--frames", a.frames, "Also save the evolution as pictures");
  add_json(flags, a);
  add_tone(flags, a);
  flags.choice<bool>("--clipped", a.fit.tone.clipped, {{"on", true}, {"off", false}},
                     "Whether the strongest shade stands for any higher density");
  flags.parsed("--figure", "N|all", "Which of several figures, the largest first",
               [&a](const std::string& text) {
                 a.all_figures = lower_case(text) == "all";
                 if (!a.all_figures)
                   a.fit.ink.figure = static_cast<int>(
                       parse_numbers(text, 1, 1, 1000, true, "a number from 1, or all").front());
               });
  add_search(flags, a);
}

void add_race(const Flags& flags, Arguments& a) {
  flags.path("picture", a.input, "The picture to fit")->required();
  add_output(flags, a, "The folder for the table and the chart");
  flags.parsed("--presets", "NAME,...", "The methods (default: all)",
               [&a](const std::string& text) {
                 a.variant_names.clear();
                 for (const std::string_view name : split(text, ", ")) {
                   require(preset_names().contains(lower_case(name)),
                           "must be among default, paper, bat and cuckoo");
                   a.variant_names.emplace_back(name);
                 }
               });
  flags.number<double>("--time-limit", a.fit.time_limit, 0.001, 1e9, "Seconds for each run")
      ->required();
  flags.number<int>("--runs", a.runs, 1, 10'000, "Seeds for each method (default: 1)");
  add_search(flags, a);
}

void add_batch(const Flags& flags, Arguments& a) {
  flags.number<int>("--runs", a.runs, 1, 10'000,
                    "Seeds for each picture, from --seed on (default: 1)");
  flags.texts("--variant", "PRESET|PATH", a.variant_names,
              "A method to compare: a preset, or a --config file; give it once for each");
  add_fit(flags, a);
}

void add_generate(const Flags& flags, Arguments& a) {
  add_output(flags, a, "The folder for the pictures");
  flags.number<int>("--count", a.count, 1, 100'000, "How many (default: 1)");
  flags.parsed("--size", "WxH", "Pixels (default: 256x256)",
               [&a](const std::string& text) { a.size = parse_size(text); });
  add_seed(flags, a);
  flags.parsed("--maps", "N|MIN-MAX", "How many maps each has (default: 2-6 for an attractor)",
               [&a](const std::string& text) { a.fit.maps = parse_map_range(text); });
  flags.choice("--kind", a.fit.kind, kind_names(), "What the maps draw (default: attractor)");
  add_shading(flags, a);
  add_compute(flags, a);
}

void add_depth(const Flags& flags, Arguments& a, const std::string& help) {
  flags.parsed("--depth", "N|all", help, [&a](const std::string& text) {
    a.depth = lower_case(text) == "all"
                  ? kAllLevels
                  : static_cast<int>(parse_numbers(text, 1, 0, kAllLevels, true,
                                                   "a number from 0 to 1000, or all")
                                         .front());
  });
}

void add_render(const Flags& flags, Arguments& a) {
  flags.path("model", a.input, "A .json, .ifs, .l or .flame file")->required();
  add_output(flags, a, "The PNG to write");
  flags.parsed("--size", "WxH", "Pixels (default: the model's own)",
               [&a](const std::string& text) { a.size = parse_size(text); });
  flags.parsed("--view", "X0,Y0,X1,Y1",
               "The rectangle of the plane to show; without --size, the picture takes its shape",
               [&a](const std::string& text) {
                 std::ranges::copy(parse_numbers(text, 4, -kHuge, kHuge, false, "X0,Y0,X1,Y1"),
                                   a.view.emplace().begin());
               });
  flags.number<std::int64_t>("--points", a.points, 1, 1e11,
                             "Points to draw (default: enough for the size)");
  add_depth(flags, a, "How many rounds to draw (default: its own); all gives a stage's attractor");
  add_entry(flags, a);
  add_tone(flags, a);
  flags.number<int>("--supersample", a.supersample, 1, 4,
                    "Samples along a shaded pixel's side (default: 2, or a flame's own)");
  add_background(flags, a);
  flags.flag("--transparent", a.transparent, "Leave the background out");
  add_compute(flags, a);
}

void add_require_gpu(const Flags& flags, Arguments& a) {
  flags.flag("--require-gpu", a.requires_gpu, "Fail unless there is a GPU, and all are usable");
}

void add_devices(const Flags& flags, Arguments& a) {
  flags.flag("--check", a.check, "Test that they agree bit for bit");
  flags.flag("--quick", a.quick, "Test only a small batch of each kind of work");
  add_require_gpu(flags, a);
  add_json(flags, a);
}

void add_check_gpu(const Flags& flags, Arguments& a) {
  flags.path("folder", a.output, "The folder for the page and the JSON file")->required();
  flags.number<double>("--time-limit", a.fit.time_limit, 0.001, 1e9, "Seconds (default: 470)");
}

void add_bench(const Flags& flags, Arguments& a) {
  std::map<std::string, std::string> kinds;
  for (const std::string& kind : bench_kinds()) kinds[kind] = kind;
  flags.choice("--only", a.only, kinds, "One kind of work, at its standard size");
  flags.flag("--quick", a.quick,
             "One size of each kernel and one fit, briefly and without reference");
  add_require_gpu(flags, a);
  flags.path("--report", a.output, "Also write a page with a chart");
  flags.counts("--population", a.populations, 1, 100'000, "Population sizes");
  flags.counts("--size", a.sizes, 32, 4096, "Resolutions");
  flags.number<std::int64_t>("--points", a.points, 1000, 5e7,
                             "Points in each drawing (default: 1000000)");
  add_threads(flags, a);
  add_json(flags, a);
}

}  // namespace

Command parse_command_line(int count, const char* const* words, Arguments& arguments) {
  Arguments& a = arguments;
  // Declaring the hundred flags of a search takes milliseconds, so only a named command gets them.
  const auto is_named = [&](std::string_view word) {
    return std::count(words, words + count, word) > 0;
  };
  a.shows_all_help = is_named("--help-all");
  CLI::App app("Recovers an iterated function system from a picture of its fractal.", "ifsfit");
  app.set_version_flag("--version", "ifsfit " IFSFIT_VERSION);
  app.require_subcommand(0, 1);
  std::map<CLI::App*, Command> commands;
  const auto add = [&](CLI::App& parent, const char* name, Command command, const char* help) {
    return Flags(commands.emplace(parent.add_subcommand(name, help), command).first->first);
  };

  const Flags fit = add(app, "fit", fit_command, "Find the code that draws a picture");
  fit.path("picture", a.input,
           "PNG, JPEG, GIF, BMP, TIFF, WebP, PNM or SVG; or points or densities in .csv or .npy")
      ->required();
  if (is_named("fit")) add_fit(fit, a);

  add_render(add(app, "render", render_command, "Draw a model, at any size and zoom"), a);

  const Flags compare =
      add(app, "compare", compare_command, "Measure a model or a picture against a picture");
  compare.path("picture", a.input, "The original")->required();
  compare.path("other", a.second, "A model, or a picture of the same size")->required();
  add_entry(compare, a);
  add_ink(compare, a);
  add_json(compare, a);

  const Flags convert =
      add(app, "convert", convert_command, "Convert a model, or export it as LaTeX, Python or SVG");
  convert.path("in", a.input, "A model, or a PNG that carries one")->required();
  convert
      .path("out", a.output, "The file to write: .json, .ifs, .l, .flame, .csv, .tex, .py or .svg")
      ->required();
  add_entry(convert, a);
  add_depth(convert, a, "How many rounds an .svg or a .py draws");

  const Flags batch =
      add(app, "batch", batch_command, "Fit many pictures, with several variants and seeds");
  batch.paths("pictures", a.inputs, "Pictures, and folders of them");
  if (is_named("batch")) add_batch(batch, a);

  add_generate(add(app, "generate", generate_command, "Draw a test set of random codes"), a);

  const Flags sscf =
      add(app, "sscf", sscf_command, "Find one map for each colour, by cuckoo search");
  sscf.path("picture", a.input, "A fractal with one colour for each map")->required();
  add_output(sscf, a, "The folder for the results");
  sscf.number<int>("--runs", a.runs, 1, 10'000, "Runs for each map (default: 1)");
  add_json(sscf, a);
  if (is_named("sscf")) add_search(sscf, a);

  const Flags race =
      add(app, "race", race_command, "Run several methods on one picture for equal time");
  if (is_named("race")) add_race(race, a);

  CLI::App& pifs =
      *app.add_subcommand("pifs", "The fractal codec for photographs")->require_subcommand(1);
  add_pifs_encode(add(pifs, "encode", pifs_encode_command, "Encode a photograph"), a);
  add_pifs_decode(
      add(pifs, "decode", pifs_decode_command, "Decode one, at any scale or with an effect"), a);

  CLI::App& contour =
      *app.add_subcommand("contour", "The fractal codec for outlines")->require_subcommand(1);
  add_contour_encode(
      add(contour, "encode", contour_encode_command, "Encode the outlines of shapes"), a);
  add_contour_decode(
      add(contour, "decode", contour_decode_command, "Decode them, scaled and turned"), a);

  add_devices(add(app, "devices", devices_command, "List the back ends"), a);
  add_check_gpu(
      add(app, "check-gpu", check_gpu_command, "Test and time the GPU, and write a report"), a);
  add_bench(add(app, "bench", bench_command, "Time the same work on every back end"), a);

  try {
    app.parse(count, words);
  } catch (const CLI::Success& answer) {
    app.exit(answer);
    return nullptr;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{} (see --help)", error.what()));
  }
  for (const auto& [command, run] : commands) {
    if (!command->parsed()) continue;
    if (!a.config.empty()) apply_config(*command, a.config);
    if (run == race_command && a.variant_names.empty())
      a.variant_names = {"default", "paper", "bat", "cuckoo"};
    a.variants = variants_of(a, add_fit);
    return run;
  }
  throw InputError("name a command, as in `ifsfit fit PICTURE -o DIR` (see --help)");
}

}  // namespace ifsfit::cli
