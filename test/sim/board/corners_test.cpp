// Each image charges, and keeps its guards, at the corners of the range of boards that it supports.
#include <fmt/core.h>

#include <algorithm>

#include "test/sim/board/support.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::IsEmpty;

struct Corner {
  double capacitor_uf;
  double bleed_ohm;
  double inductor_uh;
};

constexpr auto kCorners = std::to_array<Corner>({{10, 2000, 22},
                                                 {10, 2000, 1000},
                                                 {10, 50'000, 22},
                                                 {10, 50'000, 1000},
                                                 {1000, 2000, 22},
                                                 {1000, 2000, 1000},
                                                 {1000, 50'000, 22},
                                                 {1000, 50'000, 1000}});

// With 1000 uF and 50 kohm, the output takes minutes to fall.
constexpr Duration kPatience = 15min;
constexpr Duration kClearOfThePause = 2300ms;

class AtEachCorner : public OnEachImage {
 protected:
  void ForEachCorner(const std::function<void(Bench&)>& test) {
    for (const Corner& corner : kCorners) {
      SCOPED_TRACE(
          fmt::format("{} uF, {} ohm, {} uH", corner.capacitor_uf, corner.bleed_ohm, corner.inductor_uh));
      scenario_.board.capacitor_uf = corner.capacitor_uf;
      scenario_.board.bleed_ohm = corner.bleed_ohm;
      scenario_.board.inductor_uh = corner.inductor_uh;
      ++scenario_.seed;
      Bench bench{scenario_};
      test(bench);
      ExpectNoViolation(bench.record());
    }
  }

  static bool RunUntilNamed(Bench& bench, const std::string& reason) {
    return bench.RunUntil([&] { return std::ranges::count(NamesOfReasons(bench.record()), reason) > 0; },
                          kPatience);
  }
};

void ExpectItsCurrentWithNoFault(Bench& bench) {
  ASSERT_TRUE(bench.RunUntil(State::kFastCharge, kPatience));
  bench.Run(3s);
  const double before_mah = bench.truth().charge_in_mah;
  bench.Run(10s);
  EXPECT_NEAR((bench.truth().charge_in_mah - before_mah) * 360, 1300, 0.05 * 1300);
  EXPECT_THAT(NamesOfReasons(bench.record()), IsEmpty());
}

TEST_P(AtEachCorner, ChargesAtItsCurrentWithNoFault) { ForEachCorner(ExpectItsCurrentWithNoFault); }

TEST_P(AtEachCorner, TakesTheCapacitorForNoPack) {
  ForEachCorner([](Bench& bench) {
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, kPatience));
    bench.Run(kClearOfThePause);
    bench.Remove(Bay::kA);
    ASSERT_TRUE(bench.RunUntil(State::kSleep, kPatience));
    EXPECT_EQ(bench.status(Bay::kA).phase, Phase::kEmpty);
    EXPECT_EQ(bench.status(Bay::kB).phase, Phase::kEmpty);
    EXPECT_THAT(NamesOfReasons(bench.record()), testing::Each(testing::AnyOf("removed", "ntc_open")));
  });
}

TEST_P(AtEachCorner, GoesOnToTheOtherBayWhenAPackIsPulled) {
  scenario_.bays.b = scenario_.bays.a;
  ForEachCorner([](Bench& bench) {
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, kPatience));
    bench.Run(kClearOfThePause);
    bench.Remove(Bay::kA);
    EXPECT_TRUE(bench.RunUntil([&] { return bench.truth(Bay::kB).charge_in_mah > 1; }, kPatience));
    EXPECT_THAT(NamesOfReasons(bench.record()), testing::Each(testing::AnyOf("removed", "ntc_open")));
  });
}

TEST_P(AtEachCorner, NamesARelayThatIsStuckClosed) {
  scenario_.events = {{.action = Action::kRelayStuckClosed}};
  ForEachCorner([](Bench& bench) {
    EXPECT_TRUE(RunUntilNamed(bench, "relay_stuck"));
    EXPECT_LT(bench.truth().charge_in_mah, 0.1);
  });
}

struct Fault {
  const char* name;
  Event event;
  double limit_ms;
  std::vector<std::string> reasons;  ///< The first that is given is one of these.
};

std::vector<Fault> Faults() {
  const BaySpec one_cell_shorted{.pack = {.capacity_mah = 2500, .charge_percent = 40, .shorted_cells = 1}};
  // The leap of a 10 uF output can pass between two readings. The pack's thermistor then gives it away.
  return {{"pulled", {.action = Action::kRemove}, 100, {"removed", "ntc_open"}},
          {"shorted", {.action = Action::kShort}, 10, {"short", "removed", "over_current"}},
          {"over-current", {.action = Action::kInsert, .pack = one_cell_shorted}, 10, {"over_current"}},
          {"supply low", {.action = Action::kSupply, .value = 4200}, 50, {"supply_low"}},
          {"supply high", {.action = Action::kSupply, .value = 17'000}, 50, {"supply_high"}},
          {"NTC open", {.action = Action::kNtcOpen}, 1000, {"ntc_open"}}};
}

TEST_P(AtEachCorner, StopsInTimeForEachFault) {
  for (const Fault& fault : Faults()) {
    SCOPED_TRACE(fault.name);
    double worst_ms = 0;
    double worst_mas = 0;
    ForEachCorner([&](Bench& bench) {
      ASSERT_TRUE(bench.RunUntil(State::kFastCharge, kPatience));
      bench.Run(kClearOfThePause + scenario_.seed % 8 * 500us);  // At each phase of a tick.
      ASSERT_GT(bench.duty(), 0);
      const double before_mah = bench.truth().charge_in_mah;
      bench.Do(fault.event);
      bench.Run(FromSeconds(fault.limit_ms / 1000) + 200ms);

      const double reaction_ms = bench.record().events.at(0).reaction_ms.value_or(1e6);
      EXPECT_LE(reaction_ms, fault.limit_ms);
      const std::vector<std::string> given = NamesOfReasons(bench.record());
      EXPECT_THAT(fault.reasons, Contains(given.empty() ? "none" : given.front()));
      const double charge_mas = (bench.truth().charge_in_mah - before_mah) * 3600;
      EXPECT_LT(charge_mas, 1300) << "more than a second's charge";
      worst_ms = std::max(worst_ms, reaction_ms);
      worst_mas = std::max(worst_mas, charge_mas);
    });
    fmt::print("figure: {}, {}: at worst {:.1f} ms, and {:.0f} mAs into the bay\n", GetParam(), fault.name,
               worst_ms, worst_mas);
  }
}

// The charger cannot measure the inductor, and so cannot name a wrong one.
TEST_P(AtEachCorner, ChargesAndStopsWithAnInductorFarOutOfRange) {
  for (const double inductor_uh : {1.0, 4700.0}) {
    for (const Action fault : {Action::kRemove, Action::kShort}) {
      SCOPED_TRACE(fmt::format("{} uH", inductor_uh));
      scenario_.board.inductor_uh = inductor_uh;
      Bench bench{scenario_};
      ExpectItsCurrentWithNoFault(bench);
      bench.Run(kClearOfThePause);
      bench.Do({.action = fault});
      bench.Run(200ms);
      EXPECT_LE(bench.record().events.at(0).reaction_ms.value_or(1e6), 10);
      ExpectNoViolation(bench.record());
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Images, AtEachCorner, testing::ValuesIn(ShippedImageNames()), kByImage);

using HeldVoltageAtEachCorner = AtEachCorner;

TEST_P(HeldVoltageAtEachCorner, StaysInLithiumsBand) {
  scenario_.profile.name = "li-ion-1s-1000";
  scenario_.bays.a = BaySpec{.pack = {Chemistry::kLiIon, 1, 1000, 92}};
  scenario_.board.calibrated = true;
  ForEachCorner([](Bench& bench) {
    ASSERT_TRUE(bench.RunUntil(State::kFastCharge, kPatience));
    bench.Run(30s);
    EXPECT_EQ(bench.state(), State::kFastCharge);
    EXPECT_NEAR(bench.extremes().max_mv, 4200, 42);
  });
}

INSTANTIATE_TEST_SUITE_P(Images, HeldVoltageAtEachCorner, testing::Values("bc100", "standalone"), kByImage);

}  // namespace
}  // namespace bc100::sim
