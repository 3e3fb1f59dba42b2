// A seeded share of the campaign, and what it draws.
#include "sim/campaign/campaign.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "formats/text_file.h"
#include "sim/campaign/random_scenario.h"
#include "sim/campaign/unseeable.h"
#include "sim/scenario/scenario_file.h"

namespace bc100::sim {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

void ExpectClean(const CampaignOptions& options) {
  double charge_in_mah = 0;
  for (const CampaignRun& run : RunCampaign(options)) {
    EXPECT_THAT(run.failures, IsEmpty()) << Reproduction(run);
    charge_in_mah += run.charge_in_mah;
  }
  EXPECT_GT(charge_in_mah, 50) << "the runs must not all be refusals";
}

TEST(Campaign, FirstRunsOnTheHostAreClean) { ExpectClean({.runs = 60, .host = true}); }

TEST(Campaign, FirstRunsOnTheImagesAreClean) { ExpectClean({.runs = 4}); }

TEST(Campaign, DrawsEveryKindOfRunAndOnlyWhatAFileCanHold) {
  constexpr int kRuns = 300;
  std::map<std::string, int> runs_with;
  for (const char* line :
       {"mcu = \"attiny461\"", "kind = \"standalone\"", "grade = \"rough\"", "capacitor_uf", "service = true",
        "sound = true", "aged = true", "shorted_cells", "\"alkaline\"", "\"nizn\"", "ntc = \"absent\"",
        "do = \"insert\"", "do = \"hang\"", "excused"}) {
    runs_with[line] = 0;
  }
  for (std::uint64_t seed = 1; seed <= kRuns; ++seed) {
    const std::string text = FormatScenario(RandomScenario(seed));
    EXPECT_EQ(FormatScenario(ParseScenario(text, "drawn.toml")), text);
    for (auto& [line, runs] : runs_with) runs += text.find(line) != std::string::npos ? 1 : 0;
  }
  for (const auto& [line, runs] : runs_with) EXPECT_GT(runs, 0) << line;
  EXPECT_NEAR(runs_with["grade = \"rough\""], kRuns / 2.0, kRuns / 10.0);
}

std::vector<Invariant> Excuses(const MeantPack& meant, const PackDescription& pack) {
  return ExcusesFor({BoardSpec{}, Method{.profile = {}, .packs = {meant}}, meant, BaySpec{.pack = pack}});
}

TEST(Campaign, ExcusesNoWrongPackThatItsVoltageOrResistanceGivesAway) {
  using enum Chemistry;
  EXPECT_THAT(Excuses({kNimh, 3}, {.chemistry = kLiIon, .cells = 1, .charge_percent = 50}),
              Contains(Invariant::kCellVoltage));
  EXPECT_THAT(Excuses({kNimh, 4}, {.chemistry = kLiIon, .cells = 1, .charge_percent = 50}), IsEmpty());
  EXPECT_THAT(Excuses({kNimh, 2}, {.chemistry = kNiZn, .cells = 2}), IsEmpty());
  EXPECT_THAT(Excuses({kNiZn, 2}, {.chemistry = kNimh, .cells = 2}), IsEmpty());
  EXPECT_THAT(Excuses({kNimh, 3}, {.chemistry = kAlkaline, .charge_percent = 30}), IsEmpty());
  EXPECT_THAT(Excuses({kLiIon, 4}, {.chemistry = kLiIon, .cells = 3, .charge_percent = 85}), IsEmpty());
  EXPECT_THAT(Excuses({kNimh, 3}, {.capacity_mah = 300, .aged = true}), IsEmpty());
}

TEST(Campaign, ExcusesOnlyTheWordChargedForAWrongPackThatRestsLikeAFullOne) {
  using enum Chemistry;
  EXPECT_THAT(Excuses({kNimh, 6}, {.cells = 7, .charge_percent = 50}), ElementsAre(Invariant::kFalseFull));
  EXPECT_THAT(Excuses({kLiIon, 1}, {.chemistry = kAlkaline, .cells = 3, .charge_percent = 70}),
              ElementsAre(Invariant::kFalseFull));
  EXPECT_THAT(Excuses({kNimh, 3}, {.cells = 4, .charge_percent = 50}), IsEmpty());
  EXPECT_THAT(Excuses({kNimh, 3}, {.chemistry = kAlkaline, .charge_percent = 70}), IsEmpty());
}

TEST(Campaign, ExcusesOnlyTheVoltageOfAFullPackThatRestsLikeAFlatOne) {
  using enum Chemistry;
  EXPECT_THAT(Excuses({kNicd, 4}, {.chemistry = kLiFePo4, .cells = 1, .charge_percent = 97}),
              ElementsAre(Invariant::kCellVoltage));
  EXPECT_THAT(Excuses({kNicd, 4}, {.chemistry = kLiFePo4, .cells = 1, .charge_percent = 90}), IsEmpty());
}

TEST(Campaign, ExcusesAnAlkalineCellOnlyWherePrequalCannotShowItsResistance) {
  using enum Chemistry;
  const PackDescription cell{.chemistry = kAlkaline, .cells = 1, .capacity_mah = 2800, .charge_percent = 71};
  EXPECT_THAT(Excuses({kNimh, 1, 600}, cell), ElementsAre(Invariant::kFalseFull));
  EXPECT_THAT(Excuses({kNimh, 1, 2000}, cell), IsEmpty());
}

TEST(Campaign, ExcusesNoPackOfACellCountThatTheProfileAllows) {
  const MeantPack five{Chemistry::kNicd, 5};
  const Method either{.profile = {}, .packs = {five, {Chemistry::kNicd, 6}}};
  const BaySpec six{.pack = {.chemistry = Chemistry::kNicd, .cells = 6, .charge_percent = 50}};
  EXPECT_THAT(ExcusesFor({BoardSpec{}, either, five, six}), IsEmpty());
}

TEST(Campaign, HasEachExcuseInTheSafetyNotes) {
  const std::string notes = formats::ReadTextFile("docs/safety.md", formats::kMebibyte);
  for (const Unseeable& unseeable : UnseeableMismatches()) {
    EXPECT_NE(notes.find("| " + std::string{unseeable.name} + " |"), std::string::npos) << unseeable.name;
  }
}

TEST(Campaign, PrintsAFileThatRepeatsAFailure) {
  // A relay that drops out by itself breaks the current, whatever the firmware does.
  const Scenario scenario{
      .duration_s = 16,
      .seed = 77,
      .board = {.tolerances = {.grade = Grade::kWorstCase}},
      .bays = {.a = BaySpec{.pack = {.charge_percent = 40}}},
      .events = {{.at_s = 1.5, .action = Action::kRelayStuckOpen, .after = State::kFastCharge}},
      .expect = Expectation{}};
  const CampaignRun run = RunOne(scenario);
  ASSERT_THAT(run.failures, testing::Contains(HasSubstr("relay_under_load")));

  const std::string text = Reproduction(run);
  EXPECT_THAT(text, testing::StartsWith("# " + run.failures.front()));
  const CampaignRun again = RunOne(ParseScenario(text, "printed.toml"));
  EXPECT_EQ(again.failures, run.failures);
  EXPECT_EQ(again.charge_in_mah, run.charge_in_mah);
}

}  // namespace
}  // namespace bc100::sim
