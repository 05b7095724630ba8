// A system for the programs that we write out: the Python script and the report's viewer.
#pragma once

#include <nlohmann/json.hpp>

#include "model/system.hpp"

namespace ifsfit {

/// Its members are those of System. Truths are 0 and 1, so that Python can read the text too.
nlohmann::ordered_json system_record(const System& system);

}  // namespace ifsfit
