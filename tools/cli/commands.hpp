// The program's commands. Each returns its exit status, or throws.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/contour.hpp"
#include "ifsfit/fit_options.hpp"
#include "ifsfit/pifs.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit::cli {

using Path = std::filesystem::path;

inline constexpr std::size_t kMaxCodecFileBytes = std::size_t{256} << 20;

enum Status { kDone = 0, kFailed = 1, kBadInput = 2, kInterrupted = 130 };

/// What the flags of every command are read into; a command uses those that it declares.
struct Arguments {
  Path input, second, output;
  std::vector<Path> inputs;
  bool json = false;
  bool shows_all_help = false;
  bool frames = false;
  std::string entry;

  FitOptions fit;
  Path init, mask, config;
  int runs = 1, count = 1;
  std::vector<std::string> variant_names;
  std::vector<Arguments> variants;  ///< These arguments, with each of those applied.
  std::vector<int> devices;

  std::optional<std::array<int, 2>> size;
  std::optional<std::array<double, 4>> view;
  std::int64_t points = 0;
  int supersample = 0;
  std::optional<int> depth;
  bool transparent = false;
  bool all_figures = false;

  bool check = false, quick = false, requires_gpu = false;
  std::string only;
  std::vector<int> populations, sizes;

  PifsOptions pifs;
  PifsDecodeOptions pifs_decode;
  std::string start;
  Pattern pattern;

  ContourOptions contour;
  ContourDecodeOptions contour_decode;
  int shape = 0;
};

int fit_command(Arguments& arguments);
int batch_command(Arguments& arguments);
int generate_command(Arguments& arguments);
int sscf_command(Arguments& arguments);
int race_command(Arguments& arguments);
int render_command(Arguments& arguments);
int compare_command(Arguments& arguments);
int convert_command(Arguments& arguments);
int devices_command(Arguments& arguments);
int bench_command(Arguments& arguments);
int check_gpu_command(Arguments& arguments);
int pifs_encode_command(Arguments& arguments);
int pifs_decode_command(Arguments& arguments);
int contour_encode_command(Arguments& arguments);
int contour_decode_command(Arguments& arguments);

std::vector<std::string> bench_kinds();

/// Reads the files that --init and --mask name, and checks every option of the fit.
void complete_fit_options(Arguments& arguments);

/// Prints each warning as one about this file.
Warn noting(const Path& path);

/// Loads a model, and says what it could not take from the file.
Model load_model_aloud(const Path& path, const std::string& entry);

/// Refuses a name that does not end in .png, or that cannot be written.
void check_png_output(const Path& path);

/// --init names the model.json or the draft.json of the folder for the results.
bool goes_on_in_place(const Arguments& arguments);

/// "dir/out.png" gives "out-NUMBER.png".
std::string numbered(const Path& path, std::string_view number);
Path folder_of(const Path& path);

}  // namespace ifsfit::cli
