#include "search/default_method.hpp"

#include "picture/readings.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Searches each other reading briefly, until a code explains one.
void try_other_readings(const Picture& picture, const FitOptions& options,
                        const AttemptMaker& make_attempt, std::unique_ptr<Attempt>& leader) {
  SearchLog& log = leader->reading().context.log;
  log.enter("ink");
  const auto is_late = [&] { return log.is_past(kBriefTimeShare); };
  const Ink& first = leader->reading().ink;
  OtherReadings others = other_readings(picture, options.ink, &first, is_late);
  if (const CutSides sides = sides_met(first); sides.any()) {
    others.inks.push_back(first);
    others.figures.push_back(1);
  }
  for (std::size_t index = 0; index < others.inks.size() && !leader->is_explained() && !is_late();
       ++index) {
    log.enter("prepare");
    others.inks[index].cut = sides_met(others.inks[index]);
    std::unique_ptr<Attempt> rival = make_attempt(std::move(others.inks[index]));
    // A panel or a bar is a solid shape, which two maps explain all too well.
    if (rival->reading().target.is_smooth() && !rival->reading().target.may_be_stage()) continue;
    rival->reading().figures = others.figures[index];
    rival->search_briefly(std::nullopt);
    const double allowance = rival->reading().ink.cut.any() ? 1 : kBetterReading;
    if (!rival->is_explained() && rival->error() >= allowance * leader->error()) continue;
    leader = std::move(rival);
    leader->set_leading(true);
  }
}

}  // namespace

void run_default_method(const Picture& picture, const FitOptions& options,
                        const std::optional<Code>& init, const AttemptMaker& make_attempt,
                        std::unique_ptr<Attempt>& leader) {
  leader->set_leading(true);
  leader->search_briefly(init);
  if (!leader->is_explained() && !leader->trusts_shading())
    try_other_readings(picture, options, make_attempt, leader);
  leader->search_at_length();
  leader->finish();
}

}  // namespace ifsfit
