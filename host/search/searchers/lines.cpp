// Searchers for line drawings. Each has one try, which needs no other searcher's maps.
#include "search/lines/line_search.hpp"
#include "search/searchers/roster.hpp"
#include "search/searchers/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class LineSearcher final : public Searcher {
 public:
  using Method = std::optional<TreeFit> (*)(SearchContext&, const Picture&, const Ink&);

  LineSearcher(const Workshop& workshop, const ReadingPtr& reading, int number, Method method)
      : Searcher(workshop, reading, number), method_(method) {}

  Bid bid() const override {
    return {.patience = has_tried_ ? 0 : kBrief,
            .wait = reading().target.may_be_stage ? 0 : kGlance,
            .keeps_full_share = true};
  }

  void advance() override {
    has_tried_ = true;
    context().log.enter("lines");
    if (const std::optional<TreeFit> fit = method_(context(), workshop().picture, reading().ink))
      propose(with_first_copy_in_place(fit->model));
  }

 private:
  Method method_;
  bool has_tried_ = false;
};

bool may_be_lines(const Reading& reading) {
  return !reading.shows_density() && !reading.target.known;
}

}  // namespace

SearcherPtr make_curve_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_be_lines(*reading) ||
      !(wants(workshop, Kind::kIsland) || wants(workshop, Kind::kFilling) ||
        wants(workshop, Kind::kStage)))
    return nullptr;
  return std::make_unique<LineSearcher>(workshop, reading, number, fit_curve);
}

SearcherPtr make_plant_searcher(const Workshop& workshop, const ReadingPtr& reading, int number) {
  if (!may_be_lines(*reading) || reading->target.has_body || reading->target.is_blot() ||
      !(wants(workshop, Kind::kTree) || wants(workshop, Kind::kStage)))
    return nullptr;
  return std::make_unique<LineSearcher>(workshop, reading, number, fit_plant);
}

}  // namespace ifsfit
