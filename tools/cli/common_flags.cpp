#include "common_flags.hpp"

#include "ifsfit/text.hpp"

namespace ifsfit::cli {

void add_output(const Flags& flags, Arguments& a, const std::string& help) {
  flags.path("--output,-o", a.output, help)->required();
}

void add_json(const Flags& flags, Arguments& a) {
  flags.flag("--json", a.json, "Print the result as JSON");
}

void add_threads(const Flags& flags, Arguments& a) {
  flags.number<int>("--threads", a.fit.compute.threads, 1, 4096, "Threads (default: every core)");
}

void add_compute(const Flags& flags, Arguments& a) {
  flags.choice("--backend", a.fit.compute.backend, backend_names(),
               "Where the work runs (default: auto)");
  flags.parsed("--device", "N,...", "Which GPU (default: 0); `batch` takes several (default: all)",
               [&a](const std::string& text) {
                 const auto numbers = parse_numbers(text, 1 + std::ranges::count(text, ','), 0,
                                                    1023, true, "whole numbers from 0 to 1023");
                 a.devices.assign(numbers.begin(), numbers.end());
                 a.fit.compute.device = a.devices.front();
               });
  add_threads(flags, a);
}

void add_background(const Flags& flags, Arguments& a) {
  flags.parsed("--background", "COLOUR", "The background: R,G,B, #RRGGBB, white or black",
               [&a](const std::string& text) { a.fit.ink.background = parse_color(text); });
}

void add_ink(const Flags& flags, Arguments& a) {
  InkOptions& ink = a.fit.ink;
  flags.parsed("--crop", "X,Y,W,H", "Look only at this rectangle of pixels",
               [&ink](const std::string& text) { ink.crop = parse_rectangle(text); });
  add_background(flags, a);
  flags.number<int>("--threshold", ink.threshold, 0, 254,
                    "Ink differs from the background by more than this");
  flags.path("--mask", a.mask, "A picture whose light pixels are the ink");
}

}  // namespace ifsfit::cli
