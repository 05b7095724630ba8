// The files in which a fit saves its model.
#pragma once

#include "ifsfit/output_folder.hpp"
#include "ifsfit/record.hpp"

namespace ifsfit {

/// Those that draw it. `warn` is told of each that is left out, and why.
FolderFiles model_files(const FitResult& result, const Warn& warn);

}  // namespace ifsfit
