// The cuckoo paper's problem: the self-similar contractive functions (SSCF) of a picture in which
// each map's copy has a colour of its own, found one at a time.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ifsfit/record.hpp"

namespace ifsfit {

struct SscfResult {
  Model model;
  /// For each map of the model, the NSER of each run: mismatches per cell of the map's copy.
  std::vector<std::vector<double>> errors;
  Figure original, reconstruction;
  Measures measures;
  FitOptions options;
  std::string picture_name;  ///< For result.json; the caller sets it.
  std::string backend;
  double seconds = 0;
};

/// Searches `runs` times for each map, with the cuckoo preset. `on_run` hears how many searches
/// are done, and of how many. Throws an InputError if colours do not tell the copies apart.
SscfResult fit_sscf(Picture picture, FitOptions options, int runs = 1,
                    const std::function<void(int, int)>& on_run = {});

std::string sscf_table(const SscfResult& result);
std::string sscf_json(const SscfResult& result);

}  // namespace ifsfit
