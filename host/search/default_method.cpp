#include "search/default_method.hpp"

#include "picture/readings.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The readings compete: each gets a glance, and the one that a code explains goes on.
class ReadingSearch {
 public:
  ReadingSearch(const AttemptMaker& make_attempt, std::unique_ptr<Attempt>& leader)
      : make_attempt_(make_attempt), leader_(leader), log_(leader->reading().context.log) {}

  /// If the best attractor lies on the ink and leaves only outlying ink undrawn, that may be
  /// clutter.
  void try_without_outliers() {
    if (is_decided() || !leader_->lies_on_ink()) return;
    const Target& target = leader_->reading().target;
    const Model model = target.to_model(leader_->outline_code());
    const std::optional<Ink> ink =
        ink_within(leader_->reading().ink,
                   attractor_sample(conjugate(leader_->outline_code(), target.to_pixels())));
    if (!ink || ink_pixels(*ink) < (1 - kMostOutliers) * ink_pixels(leader_->reading().ink)) return;
    const int figures = leader_->reading().figures;
    challenge(*ink, figures, model);
  }

  void try_others(const Picture& picture, const InkOptions& options) {
    if (is_decided()) return;
    log_.enter("ink");
    const Ink first = leader_->reading().ink;
    OtherReadings others = other_readings(picture, options, &first, [&] { return is_decided(); });
    if (sides_met(first).any()) {
      others.inks.insert(others.inks.begin(), first);
      others.figures.insert(others.figures.begin(), 1);
    }
    for (std::size_t index = 0; index < others.inks.size() && !is_decided(); ++index) {
      Ink& ink = others.inks[index];
      ink.cut = sides_met(ink);
      if (ink_pixels(ink) > kLeastRivalInk * ink_pixels(first) || leader_->error() > kWithinReach)
        challenge(std::move(ink), others.figures[index], std::nullopt);
    }
  }

 private:
  static double ink_pixels(const Ink& ink) {
    return static_cast<double>(std::ranges::count(ink.mask.values, 1));
  }

  bool is_decided() const {
    return leader_->is_explained() || leader_->trusts_shading() || log_.is_past(kBriefTimeShare);
  }

  void challenge(Ink ink, int figures, const std::optional<Model>& start) {
    log_.enter("prepare");
    std::unique_ptr<Attempt> rival = make_attempt_(std::move(ink));
    Reading& reading = rival->reading();
    // A panel or a bar is a solid shape, which two maps explain all too well.
    if (reading.target.is_smooth() && !reading.target.may_be_stage()) return;
    reading.figures = figures;
    rival->glance(start ? std::optional(reading.target.from_model(*start)) : std::nullopt);
    if (rival->error() < kPromisingReading * leader_->error()) rival->search_briefly();
    if (!rival->is_explained() &&
        rival->error() >= (reading.ink.cut.any() || start ? 1 : kBetterReading) * leader_->error())
      return;
    leader_ = std::move(rival);
    leader_->set_leading(true);
  }

  const AttemptMaker& make_attempt_;
  std::unique_ptr<Attempt>& leader_;
  SearchLog& log_;
};

}  // namespace

void run_default_method(const Picture& picture, const FitOptions& options,
                        const std::optional<Code>& init, const AttemptMaker& make_attempt,
                        std::unique_ptr<Attempt>& leader) {
  leader->set_leading(true);
  leader->glance(init);
  if (leader->error() < kWithinReach) leader->search_briefly();
  if (!options.ink.mask) {
    ReadingSearch readings(make_attempt, leader);
    readings.try_without_outliers();
    readings.try_others(picture, options.ink);
    readings.try_without_outliers();
  }
  leader->search_briefly();
  leader->search_at_length();
  leader->finish();
}

}  // namespace ifsfit
