// The scheduler and the leaderboard, with searchers whose findings are scripted.
#include "search/schedule/scheduler.hpp"

#include "ifsfit/render.hpp"
#include "search/default_method.hpp"
#include "search/searchers/roster.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

constexpr Work kStepWork = 0.01;

/// A code that is scored by its one probability, and differs from any of another `place`.
Code code_worth(double score, double place) { return {{{0.5, 0, 0, 0.5, place, 0}, score}}; }

class Scripted final : public Searcher {
 public:
  /// `score_at` gives the score that it has reached after so many steps.
  Scripted(const Workshop& workshop, const ReadingPtr& reading, int number, Bid bid,
           std::function<double(int)> score_at)
      : Searcher(workshop, reading, number), bid_(bid), score_at_(std::move(score_at)) {}

  Bid bid() const override { return bid_; }
  void advance() override {
    context().log.add_work(kStepWork);
    score_ = score_at_(++steps);
    if (steps < progressing_steps) report_progress();
  }

  int steps = 0;
  int progressing_steps = 0;

 private:
  void hand_in() override { propose(code_worth(score_, number() + context().random.uniform())); }

  Bid bid_;
  double score_ = 0;
  std::function<double(int)> score_at_;
};

class Schedule : public testing::Test {
 protected:
  Schedule() { board.merge({entry(1, 0)}); }

  Entry entry(double score, double place) const {
    return {{{.maps = code_worth(score, place)}, bench.reading}, score};
  }

  int enlisted = 0;

  Scripted& enlist(Bid bid, std::function<double(int)> score_at) {
    auto searcher =
        std::make_unique<Scripted>(workshop, bench.reading, ++enlisted, bid, std::move(score_at));
    Scripted& own = *searcher;
    scheduler.enlist(std::move(searcher));
    return own;
  }

  void play(int rounds) {
    while (rounds-- > 0 && scheduler.has_work(board)) board.merge(scheduler.play_round().entries);
  }

  std::atomic<bool> stop = false;
  Workbench bench{render(textbook_model("sierpinski", 64)), {.time_limit = 1e6, .stop = &stop}};
  SearchLog& log = bench.input.log;
  Workshop workshop{bench.input.picture, bench.options, bench.input.parameters,
                    *bench.backend,      log,           bench.judge};
  Verdict verdict;
  int judged = 0;
  Leaderboard board{log, [this](const Entry&) {
                      ++judged;
                      return Leaderboard::Review{verdict};
                    }};
  Scheduler scheduler{
      log, [](SearchContext&, const Hypothesis& one) { return one.maps[0].probability; }};
};

TEST_F(Schedule, GivesMoreWorkToTheLeaderThanToOneThatTrails) {
  const Scripted& leader = enlist({100}, [](int steps) { return 1000.0 + steps; });
  const Scripted& trailer = enlist({100}, [](int) { return 10; });
  play(12);
  EXPECT_GT(trailer.steps, 20);
  EXPECT_GT(leader.steps, 3 * trailer.steps);
}

TEST_F(Schedule, EndsASearcherOnceItsPatienceHasGainedNothing) {
  const Scripted& stuck = enlist({1}, [](int) { return 100; });
  const Scripted& rising = enlist({1}, [](int steps) { return 60 + 0.2 * std::min(steps, 300); });
  const Scripted& unsuited = enlist({0}, [](int) { return 500; });
  play(1000);
  EXPECT_FALSE(scheduler.has_work(board));
  EXPECT_NEAR(stuck.steps, 1 / kStepWork, 15);
  EXPECT_GT(rising.steps, 300);
  EXPECT_EQ(unsuited.steps, 0);
  EXPECT_EQ(board.best_score(), 120);
}

TEST_F(Schedule, ProgressThatNoScoreShowsKeepsASearcherAtWork) {
  constexpr int kSteps = static_cast<int>(2 * settings::kMostIdle / kStepWork);
  Scripted& collecting = enlist({1}, [](int) { return 100; });
  collecting.progressing_steps = kSteps;
  play(1000);
  EXPECT_FALSE(scheduler.has_work(board));
  EXPECT_GT(collecting.steps, kSteps);
}

TEST_F(Schedule, AFindIsFollowedUpFirstButNotWithoutEnd) {
  const Scripted& searching = enlist({100}, [](int) { return 10; });
  const Scripted& following =
      enlist({.patience = 100, .wait = 9, .follows_up = true}, [](int) { return 10; });
  play(1);
  EXPECT_EQ(searching.steps, 0);
  EXPECT_NEAR(following.steps, settings::kMostAdvance / kStepWork, 1);
  play(40);
  EXPECT_GT(searching.steps, following.steps * 0.8);
}

TEST_F(Schedule, ASearcherThatWaitsLetsOthersGoFirst) {
  const Scripted& quick = enlist({100}, [](int) { return 10; });
  const Scripted& dear = enlist({100, 1}, [](int) { return 10; });
  while (dear.steps == 0) play(1);
  EXPECT_GE(quick.steps, 1 / kStepWork);
}

TEST_F(Schedule, ASearcherWaitsLongerWhileAnotherGains) {
  const Scripted& rising = enlist({100}, [](int steps) { return std::pow(1.02, steps); });
  const Scripted& dear = enlist({100, 1}, [](int) { return 0; });
  while (dear.steps == 0) play(1);
  EXPECT_GE(rising.steps, 3 / kStepWork);
}

TEST_F(Schedule, GainsThatCreepDoNotKeepASearchGoing) {
  // A gain of 4% for each half of the most idle work would last for ever if each wrote off all.
  constexpr int kStepsPerGain = static_cast<int>(settings::kMostIdle / 2 / kStepWork);
  enlist({settings::kMostIdle}, [](int steps) {
    const int gains = steps / kStepsPerGain;
    return 100 * std::pow(1.04, gains);
  });
  play(1000);
  EXPECT_FALSE(scheduler.has_work(board));
}

TEST_F(Schedule, AStepThatIsCutShortStillHandsInWhatItFound) {
  enlist({.patience = 100, .keeps_full_share = true}, [&](int steps) {
    stop = steps == 3;
    return 10.0 * steps;
  });
  ASSERT_TRUE(scheduler.has_work(board));
  const Harvest harvest = scheduler.play_round();
  EXPECT_TRUE(harvest.interruption);
  EXPECT_EQ(harvest.entries.at(0).score, 30);
}

TEST_F(Schedule, ASearchCanStillEndAfterANewLeaderWasJudged) {
  Leaderboard own = make_leaderboard(workshop, log);
  stop = true;
  own.merge({entry(100, 0)});
  EXPECT_THROW(log.check(), SearchEnded);
}

TEST_F(Schedule, TheBoardKeepsTheBestThatDifferAndJudgesOnlyItsLeaders) {
  board.merge({entry(5, 1), entry(9, 2), entry(8, 2.0001), entry(9, 3)});
  board.merge({entry(7, 4)});
  std::vector<double> places;
  for (const Entry& each : board.entries()) places.push_back(each.hypothesis.maps[0].transform.e);
  EXPECT_THAT(places, testing::ElementsAre(2, 3, 4, 1, 0));
  EXPECT_EQ(judged, 2);
}

TEST_F(Schedule, NeitherPolishNorTheVerdictOverridesTheScore) {
  board.merge({entry(100, 1)});
  verdict.objection = Objection::kNone;
  Entry polished = entry(99, 2);
  polished.is_polished = true;
  board.merge({polished});
  EXPECT_EQ(board.best_score(), 100);
}

TEST_F(Schedule, AnExactLeaderLeavesTheOthersAsMuchWorkAsItsDoubtIsWorth) {
  const Scripted& finisher = enlist({.patience = 0.3, .finishes = true}, [](int) { return 1; });
  const Scripted& other = enlist({100}, [](int) { return 1; });
  verdict = {.agreement = {.shape = 0.99, .needed = 0.8}, .objection = Objection::kNone};
  board.merge({entry(10, 5)});
  play(1000);
  EXPECT_GE(finisher.steps, 30);
  EXPECT_EQ(other.steps, 0);
  verdict.agreement.shape = 0.85;
  board.merge({entry(11, 6)});
  play(1000);
  EXPECT_GT(other.steps, 100);
  EXPECT_LT(other.steps, 400);
}

TEST_F(Schedule, RealSearchersBidFromTheirOwnRecords) {
  const SearcherPtr covers = make_cover_searcher(workshop, bench.reading, 1);
  const SearcherPtr polisher = make_polisher(workshop, bench.reading, 2);
  covers->notice(board);
  EXPECT_EQ(covers->bid().wait, 0);
  EXPECT_FALSE(covers->bid().finishes);
  int steps = 0;
  for (; covers->bid().patience > 0 && steps < 200; ++steps) covers->advance();
  EXPECT_LT(steps, 200) << "once its code is clean, it ends of its own accord";
  EXPECT_TRUE(covers->bid().finishes);

  std::vector<Entry> found = covers->take_findings().entries;
  found.resize(1);
  found.front().score = 100;
  verdict.objection = Objection::kNone;
  board.merge(found);
  polisher->notice(board);
  EXPECT_TRUE(polisher->bid().finishes);
  polisher->advance();
  found = polisher->take_findings().entries;
  found.at(0).score = 100;
  board.merge(found);
  polisher->notice(board);
  EXPECT_EQ(polisher->bid().patience, 0) << "it polishes a leader once";
}

}  // namespace
}  // namespace ifsfit::test
