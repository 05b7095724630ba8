// report.html: one file that needs nothing else.
#pragma once

#include <string>

#include "report/records.hpp"

namespace ifsfit {

/// `result` is the fit's result_record.
std::string report_page(const FitRecord& fit, const Record& result);

}  // namespace ifsfit
