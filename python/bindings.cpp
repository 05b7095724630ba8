// The public API as the module ifsfit._core. The package's Python files give it its manners.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>

#include "flag_values.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/contour.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/parameters.hpp"
#include "ifsfit/pifs.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "program.hpp"

namespace ifsfit {
namespace {

namespace nb = nanobind;
using std::optional;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Rgb = std::array<std::uint8_t, 3>;
template <class Value, auto... Sizes>
using ArrayIn = nb::ndarray<const Value, nb::shape<Sizes...>, nb::c_contig, nb::device::cpu>;

/// Set by one thread to end the work of others.
struct Stop {
  std::atomic<bool> is_set = false;
};

Color color_of(Rgb rgb) { return {rgb[0], rgb[1], rgb[2]}; }
nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }
std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

template <class Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

template <class Value>
Value named(const std::map<std::string, Value>& names, const std::string& name,
            const std::string& what) {
  std::string known;
  for (const auto& entry : names) known += (known.empty() ? "" : ", ") + entry.first;
  require(names.contains(name), what + " must be one of " + known + ", not " + excerpt(name));
  return names.at(name);
}

Warn adding_to(std::vector<std::string>& warnings) {
  return [&](const std::string& each) { warnings.push_back(each); };
}

void bind_pictures(nb::module_& module) {
  nb::class_<Picture>(module, "Picture")
      .def_ro("width", &Picture::width)
      .def_ro("height", &Picture::height)
      .def("rgba",
           [](const Picture& picture) {
             return nb::bytearray(picture.pixels.data(), picture.pixels.size() * sizeof(Pixel));
           })
      .def("png", [](const Picture& picture) {
        return to_bytes(without_gil([&] { return format_png(picture); }));
      });
  module.def(
      "picture_of",
      [](const ArrayIn<std::uint16_t, -1, -1, 4>& rgba) {
        return picture_from_16_bits(static_cast<std::int64_t>(rgba.shape(1)),
                                    static_cast<std::int64_t>(rgba.shape(0)),
                                    {rgba.data(), rgba.size()});
      },
      WithoutGil());
  module.def("load_picture", load_picture, WithoutGil());
  module.def("parse_picture", [](const nb::bytes& file) { return parse_picture(view_of(file)); });
  module.def("save_fit_files", [](const std::filesystem::path& folder, const nb::dict& given,
                                  const std::filesystem::path& picture) {
    FolderFiles files;
    for (const auto [name, bytes] : given)
      files[nb::cast<std::string>(name)] = view_of(nb::cast<nb::bytes>(bytes));
    const InputGuard guard(std::array{picture});
    prepare_fit_folder(folder);
    replace_fit_files(folder, std::move(files));
  });
  module.def("save_png", save_png, WithoutGil());
  module.def("load_fit_input", [](const std::filesystem::path& path, FitOptions& options) {
    std::vector<std::string> warnings;
    Picture picture =
        without_gil([&] { return load_fit_input(path, options, adding_to(warnings)); });
    return std::tuple(std::move(picture), std::move(warnings));
  });
  module.def(
      "picture_of_density",
      [](const ArrayIn<double, -1, -1>& values, FitOptions& options) {
        return picture_to_fit({static_cast<int>(values.shape(1)),
                               static_cast<int>(values.shape(0)),
                               {values.data(), values.data() + values.size()},
                               {}},
                              options);
      },
      WithoutGil());
  module.def(
      "picture_of_points",
      [](const ArrayIn<double, -1, 2>& places, FitOptions& options) {
        std::vector<Point> points(places.shape(0));
        for (std::size_t row = 0; row < points.size(); ++row)
          points[row] = {places(row, 0), places(row, 1)};
        return picture_to_fit(density_of(points), options);
      },
      WithoutGil());
}

void bind_models(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def("json", [](const Model& model) { return format_model(model); })
      .def("table",
           [](const Model& model) {
             return code_table(model) + (model.maps.empty() ? "" : "\n" + shape_table(model));
           })
      .def("kind", [](const Model& model) { return name_of(kind_of(model)); })
      .def("summary", summary_text)
      .def("lsystem", lsystem_text)
      .def(
          "save",
          [](const Model& model, const std::filesystem::path& path, optional<int> depth) {
            return export_model(model, path, depth);
          },
          nb::arg(), nb::arg().none())
      .def(
          "book", [](const Model& model) { return book_form(model).text; }, WithoutGil())
      .def("sample",
           [](const Model& model, std::size_t count, std::uint64_t seed) {
             const std::vector<Point> points =
                 without_gil([&] { return sample_points(model, count, seed); });
             return nb::bytearray(points.data(), points.size() * sizeof(Point));
           })
      .def("shapes",
           [](const Model& model) {
             nb::list shapes;
             for (const Map& map : model.maps) {
               const auto [larger, smaller, degrees, mirrored, fixed] = shape_of(map.transform);
               shapes.append(
                   nb::make_tuple(nb::make_tuple(larger, smaller), degrees, mirrored,
                                  fixed ? optional(std::tuple(fixed->x, fixed->y)) : std::nullopt));
             }
             return shapes;
           })
      .def(
          "dimension",
          [](const Model& model) {
            const Dimension found = dimension_of(model);
            return std::tuple(found.value, found.of_similarities, found.is_upper_bound,
                              dimension_text(found));
          },
          WithoutGil())
      .def(
          "render",
          [](Model model, optional<std::array<int, 2>> size, optional<std::array<double, 4>> view,
             const FitOptions& options, std::int64_t points, optional<int> depth, int supersample,
             bool transparent, const Engine& engine, const Stop& stop) {
            if (view)
              model = zoomed(model, {(*view)[0], (*view)[1]}, {(*view)[2], (*view)[3]}, size);
            else if (size)
              model.view = resized(model.view, (*size)[0], (*size)[1]);
            model = with_tone(model, options.tone);
            if (options.ink.background) model = with_background(model, *options.ink.background);
            const auto watch = [&](double /*share*/) {
              if (stop.is_set) throw Error("stopped");
            };
            return render(engine, model, {points, supersample, depth, transparent, watch});
          },
          nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
          nb::arg(), nb::arg(), nb::arg(), WithoutGil());
  module.def(
      "render_lsystem",
      [](const std::filesystem::path& path, const std::string& entry, optional<int> depth,
         int size) {
        std::vector<std::string> warnings;
        const optional<LSystem> system = load_lsystem(path, entry, adding_to(warnings));
        if (!system) throw InputError(path.string() + ": this is no L-system");
        return std::tuple(
            render_lsystem(Engine({BackendKind::kCpu}), *system, size, size, {.depth = depth}),
            warnings);
      },
      nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), WithoutGil());
  module.attr("all_levels") = kAllLevels;
  module.def("parse_model", [](const std::string& text) { return parse_model(text); });
  module.def("load_model", [](const std::filesystem::path& path, const std::string& entry) {
    std::vector<std::string> warnings;
    Model model = load_model(path, entry, adding_to(warnings));
    return std::tuple(std::move(model), std::move(warnings));
  });
  module.def(
      "count_figures",
      [](const Picture& picture, const FitOptions& options) {
        return count_figures(picture, options.ink);
      },
      WithoutGil());
  module.def("holds_picture", [](const std::filesystem::path& path) {
    return is_picture(read_file_start(path, kSignatureBytes));
  });
  module.def(
      "compare",
      [](const Picture& original, const Model& model, const FitOptions& options) {
        return measures_json(compare(original, model, options.ink));
      },
      WithoutGil());
  module.def(
      "compare",
      [](const Picture& original, const Picture& other, const FitOptions& options) {
        return measures_json(compare(find_figure(original, options.ink),
                                     find_figure(other, {.crop = options.ink.crop})));
      },
      WithoutGil());
}

void bind_options(nb::module_& module) {
  nb::class_<FitOptions> options(module, "Options");
  options.def(nb::init<>()).def("check", [](const FitOptions& own) { describe_parameters(own); });
  const auto setter = [&](const std::string& name, auto set) {
    options.def(("set_" + name).c_str(), set);
  };
  setter("seed", [](FitOptions& own, std::uint64_t seed) { own.seed = seed; });
  setter("time_limit", [](FitOptions& own, double seconds) { own.time_limit = seconds; });
  setter("evaluations", [](FitOptions& own, std::int64_t most) { own.evaluations = most; });
  setter("preset", [](FitOptions& own, const std::string& name) {
    own.preset = named(preset_names(), name, "preset");
  });
  setter("kind", [](FitOptions& own, const std::string& name) {
    own.kind = named(kind_names(), name, "kind");
  });
  setter("maps", [](FitOptions& own, std::array<int, 2> range) {
    own.maps = {range[0], range[1]};
  });
  setter("init", [](FitOptions& own, const Model& model) { own.init = model; });
  setter("parameters", [](FitOptions& own, const std::map<std::string, std::string>& values) {
    own.parameters = values;
  });
  setter("crop", [](FitOptions& own, std::array<int, 4> box) {
    own.ink.crop = {box[0], box[1], box[2], box[3]};
  });
  setter("background", [](FitOptions& own, Rgb color) { own.ink.background = color_of(color); });
  setter("threshold", [](FitOptions& own, std::uint8_t level) { own.ink.threshold = level; });
  setter("mask", [](FitOptions& own, const Picture& mask) { own.ink.mask = mask; });
  setter("figure", [](FitOptions& own, int number) { own.ink.figure = number; });
  setter("shading", [](FitOptions& own, bool is_on) { own.tone.shaded = is_on; });
  setter("tone", [](FitOptions& own, const std::string& name) {
    own.tone.curve = named(curve_names(), name, "tone");
  });
  setter("tone_parameter", [](FitOptions& own, double value) { own.tone.parameter = value; });
  setter("blur", [](FitOptions& own, double pixels) { own.tone.blur = pixels; });
  setter("clipped", [](FitOptions& own, bool is_on) { own.tone.clipped = is_on; });
  setter("effort", [](FitOptions& own, double effort) { own.effort = effort; });
  setter("echo", [](FitOptions& own, double echo) { own.echo = echo; });
  setter("similarities", [](FitOptions& own, bool is_on) { own.similarities = is_on; });
  setter("tidy", [](FitOptions& own, bool is_on) { own.tidy = is_on; });
  // As the flags spell them.
  const auto spelt = [&](const std::string& name, void (*set)(FitOptions&, const std::string&)) {
    setter(name, [name, set](FitOptions& own, const std::string& text) {
      try {
        set(own, text);
      } catch (const InputError& error) {
        throw InputError(name + " " + error.what() + ", not " + excerpt(text));
      }
    });
  };
  using Text = const std::string&;
  spelt("ramp", [](FitOptions& own, Text text) { own.tone.ramp = cli::parse_ramp(text); });
  spelt("maps", [](FitOptions& own, Text text) { own.maps = cli::parse_map_range(text); });
  spelt("crop", [](FitOptions& own, Text text) { own.ink.crop = cli::parse_rectangle(text); });
  spelt("background",
        [](FitOptions& own, Text text) { own.ink.background = cli::parse_color(text); });
  setter("ramp", [](FitOptions& own, const std::vector<Rgb>& colors) {
    own.tone.ramp.resize(colors.size());
    std::ranges::transform(colors, own.tone.ramp.begin(), color_of);
  });
}

void bind_fitting(nb::module_& module) {
  nb::class_<Stop>(module, "Stop").def(nb::init<>()).def("set", [](Stop& stop) {
    stop.is_set = true;
  });
  nb::class_<Engine>(module, "Engine")
      .def(
          "__init__",
          [](Engine* place, const std::string& backend, int device, int threads) {
            new (place) Engine({named(backend_names(), backend, "backend"), device, threads});
          },
          WithoutGil())
      .def("name", &Engine::name)
      .def("hardware", &Engine::hardware);
  module.def(
      "devices",
      [] {
        std::vector<std::tuple<std::string, int, std::string, std::string>> rows;
        for (const Device& device : list_devices())
          rows.emplace_back(device.name, device.choice.device, device.hardware, device.problem);
        return rows;
      },
      WithoutGil());

  nb::class_<FitRecord>(module, "Record")
      .def("model", [](const FitRecord& fit) { return fit.result.model; })
      .def("json", result_json)
      .def("verdict", [](const FitRecord& fit) { return verdict_text(fit.result); })
      .def("picture", [](const FitRecord& fit) { return fit.original.picture; })
      .def("mask", [](const FitRecord& fit) { return mask_picture(fit.original.mask); })
      .def("reconstruction", [](const FitRecord& fit) { return fit.reconstruction.figure.picture; })
      .def("overlay", overlay_of, WithoutGil())
      .def("picture_name", [](const FitRecord& fit) { return fit.picture_name; })
      .def("files", [](const FitRecord& fit) {
        nb::dict files;
        for (const auto& [name, bytes] : without_gil([&] { return fit_files(fit); }))
          files[name.c_str()] = to_bytes(bytes);
        return files;
      });

  using Listener = std::function<void(std::string, int, double, Model, double)>;
  module.def(
      "fit",
      [](const Picture& picture, const std::string& name, FitOptions options, const Engine& engine,
         const Stop& stop, const Listener& listener) {
        options.stop = &stop.is_set;
        if (listener)
          options.on_progress = [&](const Progress& now) {
            listener(now.stage, now.iteration, now.seconds, now.best, now.iou);
          };
        FitRecord record = FitJob(picture, options).run(engine);
        if (record.result.ending == Ending::kDeviceFailed) throw DeviceError(record.result.failure);
        record.picture_name = name;
        return record;
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), WithoutGil());
}

void bind_codecs(nb::module_& module) {
  module.def(
      "encode_pifs",
      [](const Picture& picture, optional<double> bits, int grid, bool grey, const Engine& engine,
         const Stop& stop) {
        const auto watch = [&](double /*share*/) {
          if (stop.is_set) throw Error("stopped");
        };
        return to_bytes(without_gil([&] {
          return encode_pifs(picture, {bits, grid, grey}, engine, watch);
        }));
      },
      nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg());
  module.def(
      "decode_pifs",
      [](const nb::bytes& file, double scale, optional<int> iterations) {
        const std::string_view bytes = view_of(file);
        return without_gil([&] { return decode_pifs(bytes, {scale, iterations, {}, {}}); });
      },
      nb::arg(), nb::arg(), nb::arg().none());
  module.def("encode_contours", [](const std::vector<Picture>& shapes, int length, int displacement,
                                   double linearity, double tolerance) {
    return to_bytes(without_gil([&] {
      std::vector<Outline> outlines(shapes.size());
      std::ranges::transform(shapes, outlines.begin(),
                             [](const Picture& shape) { return trace_outline(find_shape(shape)); });
      return encode_contours(outlines, {length, displacement, linearity, tolerance}).file;
    }));
  });
  module.def("decode_contours", [](const nb::bytes& file, double scale, double degrees) {
    const std::string_view bytes = view_of(file);
    const nb::gil_scoped_release released;
    std::vector<Picture> shapes;
    for (const Outline& outline : decode_contours(bytes, {.scale = scale, .degrees = degrees}))
      shapes.push_back(mask_picture(fill_outline(outline)));
    return shapes;
  });
}

void bind(nb::module_& module) {
  module.attr("version") = IFSFIT_VERSION;
  const nb::exception<Error> error(module, "Error");
  const nb::exception<DeviceError> device_error(module, "DeviceError", error);
  const nb::exception<InputError> input_error(module, "InputError",
                                              nb::make_tuple(error, nb::handle(PyExc_ValueError)));
  bind_pictures(module);
  bind_models(module);
  bind_options(module);
  bind_fitting(module);
  bind_codecs(module);
  module.def("run_program", [](const std::vector<nb::bytes>& arguments) {
    std::vector<const char*> words(arguments.size());
    std::ranges::transform(arguments, words.begin(), &nb::bytes::c_str);
    return without_gil(
        [&] { return cli::run_program(static_cast<int>(words.size()), words.data()); });
  });
}

}  // namespace
}  // namespace ifsfit

NB_MODULE(_core, module) { ifsfit::bind(module); }  // NOLINT: nanobind's own names and signature.
