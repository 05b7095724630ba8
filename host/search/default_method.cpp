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

  /// Ink may only touch the picture's edge, but unless a plain code explains that, the edge cuts
  /// it.
  void try_as_cut() {
    // Sparse dots tell too little to prefer a cut to a code that has not had its turn.
    if (leader_->reading().target.sharp.has_lone_cells() && leader_->error() < kWithinReach)
      leader_->search_briefly();
    Ink ink = leader_->reading().ink;
    ink.cut = sides_met(ink);
    const bool is_explained = leader_->is_explained();
    if (!ink.cut.any() || leader_->reading().target.is_smooth() ||
        (is_explained ? !leader_->may_be_patched() : is_decided()))
      return;
    std::unique_ptr<Attempt> rival = attempt_on(std::move(ink), 1);
    if (!rival) return;
    rival->glance(std::nullopt);
    rival->search_briefly();
    const bool wins =
        is_explained
            ? rival->is_explained() && rival->outline_code().size() < leader_->outline_code().size()
            : rival->is_explained() || rival->cost() < leader_->cost() + kCutFavour;
    if (wins) make_leader(std::move(rival));
  }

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

  /// Null for a solid shape such as a panel or a bar, which two maps explain all too well.
  std::unique_ptr<Attempt> attempt_on(Ink ink, int figures) const {
    log_.enter("prepare");
    std::unique_ptr<Attempt> attempt = make_attempt_(std::move(ink));
    Reading& reading = attempt->reading();
    reading.figures = figures;
    const Target& target = reading.target;
    if (target.is_blot()) return nullptr;
    const bool may_be_stage = target.may_be_stage() && !(leader_->reading().target.is_smooth() &&
                                                         sides_met(reading.ink).any());
    return target.is_smooth() && !may_be_stage ? nullptr : std::move(attempt);
  }

  void challenge(Ink ink, int figures, const std::optional<Model>& start) {
    std::unique_ptr<Attempt> rival = attempt_on(std::move(ink), figures);
    if (!rival) return;
    rival->glance(start ? std::optional(rival->reading().target.from_model(*start)) : std::nullopt);
    if (rival->cost() < leader_->cost() + kPromisingReading) rival->search_briefly();
    // Blind maps fit a silhouette's background as well as they fit the silhouette.
    const bool are_comparable =
        !rival->reading().target.is_smooth() && !leader_->reading().target.is_smooth();
    if (rival->is_explained() ||
        (are_comparable && rival->cost() < leader_->cost() - (start ? 0 : kBetterReading)))
      make_leader(std::move(rival));
  }

  void make_leader(std::unique_ptr<Attempt> attempt) {
    leader_ = std::move(attempt);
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
  if (!options.ink.mask) {
    ReadingSearch readings(make_attempt, leader);
    readings.try_as_cut();
    if (leader->error() < kWithinReach) leader->search_briefly();
    readings.try_without_outliers();
    readings.try_others(picture, options.ink);
    readings.try_without_outliers();
  }
  leader->search_briefly();
  leader->search_at_length();
  leader->finish();
}

}  // namespace ifsfit
