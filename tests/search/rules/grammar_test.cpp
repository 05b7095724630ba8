#include "search/rules/grammar.hpp"

#include "support/harness.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

using testing::ElementsAre;

TEST(Grammar, DoublesAMapOnlyWhereTheOneBeforeItMatters) {
  const Code code = ruled_ring(3, 0.5, {}, 10).maps;
  Grammar grammar(3);
  grammar.switch_word(0 * 3 + 1);
  grammar = grammar.lengthened();
  EXPECT_THAT(grammar.applied_to(code).rule,
              ElementsAre(ElementsAre(1, 1, 0), ElementsAre(1, 1, 1), ElementsAre(1, 1, 1)));
  grammar.switch_word(2 * 9 + 2 * 3 + 0);
  EXPECT_THAT(grammar.applied_to(code).origins, testing::UnorderedElementsAre(0, 1, 2, 2));
}

TEST(Grammar, LeavesOutMapsThatLeadNowhere) {
  const Code code = ruled_ring(2, 0.5, {}, 10).maps;
  Grammar grammar(2);
  for (const int word : {2, 3}) grammar.switch_word(word);
  EXPECT_THAT(grammar.applied_to(code).origins, ElementsAre(0));
  grammar.switch_word(0);
  EXPECT_TRUE(grammar.applied_to(code).code.empty());
}

}  // namespace
}  // namespace ifsfit::test
