// The files of page/, compiled in so that the program needs nothing beside it.
#pragma once

namespace ifsfit {

extern const char* const kReportPage;
extern const char* const kJuliaPage;
extern const char* const kPlainPage;
extern const char* const kPageStyle;
extern const char* const kReportScript;

}  // namespace ifsfit
