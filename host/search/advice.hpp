// What to tell the user when no exact code was found.
#pragma once

#include <string>

#include "ifsfit/record.hpp"
#include "search/hypotheses/verdict.hpp"

namespace ifsfit {

/// What stayed unexplained, and which flag may help, in one line.
std::string advice_for(const FitRecord& fit, const Reading& reading, const Verdict& verdict);

}  // namespace ifsfit
