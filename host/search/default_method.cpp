#include "search/default_method.hpp"

#include "picture/outlines.hpp"
#include "picture/readings.hpp"
#include "search/core/alignment.hpp"
#include "search/outline/factors.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The readings compete: each gets a glance, and the one that a code explains goes on.
class ReadingSearch {
 public:
  ReadingSearch(const Picture& picture, const AttemptMaker& make_attempt,
                std::unique_ptr<Attempt>& leader)
      : picture_(picture),
        make_attempt_(make_attempt),
        leader_(leader),
        log_(leader->reading().context.log) {}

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
    std::unique_ptr<Attempt> rival = attempt_on(std::move(ink), leader_->reading().figures);
    if (!rival) return;
    rival->glance();
    rival->search_briefly();
    const bool wins =
        is_explained
            ? rival->is_explained() && rival->outline_code().size() < leader_->outline_code().size()
            : rival->is_explained() || rival->cost() < leader_->cost() + kCutFavour;
    if (wins) make_leader(std::move(rival));
  }

  /// The maps of a stage in outline are found on its filled pieces, and then fitted to the lines.
  void try_filled() {
    if (leader_->reading().target.has_body() || !leader_->may_be_stage()) return;
    log_.enter("ink");
    std::optional<Ink> ink = filled_outlines(leader_->reading().ink);
    if (!ink) return;
    const Picture pieces = mask_picture(ink->mask);
    ink->background = {0, 0, 0};
    log_.enter("prepare");
    const std::unique_ptr<Attempt> filled = make_attempt_(pieces, std::move(*ink));
    if (!filled->may_be_stage()) return;
    filled->start(std::nullopt);
    filled->glance();
    filled->search_briefly();
    if (const std::optional<StageFit>& stage = filled->stage())
      leader_->try_as_stage(filled->reading().target.to_model(stage->code), stage->rounds);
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

  void try_others(const InkOptions& options) {
    if (is_decided()) return;
    log_.enter("ink");
    const Ink first = leader_->reading().ink;
    OtherReadings others = other_readings(picture_, options, &first, [&] { return is_decided(); });

    for (std::size_t index = 0; index < others.inks.size() && !is_decided(); ++index) {
      Ink& ink = others.inks[index];
      ink.cut = sides_met(ink);
      if (ink_pixels(ink) > kLeastRivalInk * ink_pixels(first) || leader_->error() > kWithinReach)
        challenge(std::move(ink), others.figures[index], std::nullopt);
    }
  }

  /// Composites of the true maps can draw all that a cut picture shows. Their factors draw more
  /// beyond the cut, and are likelier for being fewer.
  void try_factors() {
    while (leader_->has_outline_code() && !log_.is_past(kSearchTimeShare)) {
      const Reading& reading = leader_->reading();
      Ink ink = reading.ink;
      ink.cut = sides_met(ink);
      const std::optional<Code> code =
          ink.cut.any() ? factored(leader_->outline_code(), reading.target.frame) : std::nullopt;
      if (!code || !is_usable(*code) || std::ssize(*code) < reading.context.parameters.maps.least)
        return;
      std::unique_ptr<Attempt> rival =
          attempt_on(std::move(ink), reading.figures, reading.target.to_model(*code));
      if (!rival || !rival->start_is_exact()) return;
      make_leader(std::move(rival));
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
  std::unique_ptr<Attempt> attempt_on(Ink ink, int figures,
                                      const std::optional<Model>& start = {}) const {
    log_.enter("prepare");
    std::unique_ptr<Attempt> attempt = make_attempt_(picture_, std::move(ink));
    Reading& reading = attempt->reading();
    reading.figures = figures;
    const Target& target = reading.target;
    if (target.is_blot()) return nullptr;
    const bool may_be_stage = target.may_be_stage() && !(leader_->reading().target.is_smooth() &&
                                                         sides_met(reading.ink).any());
    if (target.is_smooth() && !may_be_stage) return nullptr;
    attempt->start(start ? std::optional(target.from_model(*start)) : std::nullopt);
    return attempt;
  }

  void challenge(Ink ink, int figures, const std::optional<Model>& start) {
    // Ink that runs into every side is the leader's background, which any wide code fills.
    if (ink.cut.all() && !sides_met(leader_->reading().ink).any()) return;
    std::unique_ptr<Attempt> rival = attempt_on(std::move(ink), figures, start);
    if (!rival) return;
    rival->glance();
    if (rival->cost() < leader_->cost() + kPromisingReading) rival->search_briefly();
    // Blind maps fit a silhouette's background as well as they fit the silhouette.
    // Likewise for ink that runs into every side, which is likelier to be a background.
    const bool are_comparable =
        !rival->reading().target.is_smooth() && !leader_->reading().target.is_smooth() &&
        (!rival->reading().ink.cut.all() || sides_met(leader_->reading().ink).all());
    if (rival->is_explained() ||
        (are_comparable && rival->cost() < leader_->cost() - (start ? 0 : kBetterReading)))
      make_leader(std::move(rival));
  }

  void make_leader(std::unique_ptr<Attempt> attempt) {
    leader_ = std::move(attempt);
    leader_->set_leading(true);
  }

  const Picture& picture_;
  const AttemptMaker& make_attempt_;
  std::unique_ptr<Attempt>& leader_;
  SearchLog& log_;
};

}  // namespace

void run_default_method(const Picture& picture, const FitOptions& options,
                        const std::optional<Code>& init, const AttemptMaker& make_attempt,
                        std::unique_ptr<Attempt>& leader) {
  leader->set_leading(true);
  leader->start(init);
  ReadingSearch readings(picture, make_attempt, leader);
  readings.try_filled();
  leader->glance();
  if (!options.ink.mask) {
    readings.try_as_cut();
    if (leader->error() < kWithinReach) leader->search_briefly();
    readings.try_without_outliers();
    readings.try_others(options.ink);
    readings.try_without_outliers();
  }
  leader->search_briefly();
  leader->search_at_length();
  if (!options.ink.mask) readings.try_factors();
  leader->finish();
}

}  // namespace ifsfit
