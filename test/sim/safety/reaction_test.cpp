// The time from a fault to PWM off, by the bench's clock. SoakReaction prints the worst of each.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "test/sim/safety/support.h"

namespace bc100::sim::safety {
namespace {

struct Load {
  const char* name;
  const char* settings;
  PackDescription pack;
};

constexpr Load k30Ma{
    "30 mA", "based_on = 'nimh-overnight'\ncapacity_mah = 300", {.capacity_mah = 300, .charge_percent = 40}};
constexpr Load k300Ma{"300 mA", "based_on = 'nimh-3s-300'", {.capacity_mah = 300, .charge_percent = 40}};
constexpr Load k1300Ma{"1300 mA", "based_on = 'nimh-3s-1300'", {.charge_percent = 40}};
constexpr Load k2500Ma{"2500 mA",
                       "based_on = 'nimh-3s-1300'\ncapacity_mah = 2500",
                       {.capacity_mah = 2500, .charge_percent = 40}};
constexpr Load kEightCells{
    "8 cells", "based_on = 'nimh-3s-1300'\ncells = 8\nboard.divider = 8", {.cells = 8, .charge_percent = 40}};
constexpr Load kHeldVoltage{"held 4.2 V", "based_on = 'li-ion-1s-1000'", {Chemistry::kLiIon, 1, 1000, 92}};

constexpr double kTooHighMv = 17'000;
constexpr double kTooHighForLargePacksMv = 32'000;

struct Fault {
  const char* name;
  Event event;
  double limit_ms;
  std::vector<std::string> reasons{};  ///< The first that is given is one of these. Empty: the chip restarts.
};

void PrintTo(const Fault& fault, std::ostream* out) { *out << fault.name; }

std::vector<Fault> Faults() {
  return {
      {"Pulled", {.action = Action::kRemove}, 10, {"removed"}},
      // With the PWM paused, a short looks like an empty bay or a lost cell. The next look names it.
      {"Shorted", {.action = Action::kShort}, 10, {"short", "removed", "over_current"}},
      {"OverCurrent", {.action = Action::kInsert}, 10, {"over_current"}},
      {"SupplyLost", {.action = Action::kSupply, .value = 0}, 50, {"supply_low"}},
      {"SupplyLow", {.action = Action::kSupply, .value = 4200}, 50, {"supply_low"}},
      {"SupplyHigh", {.action = Action::kSupply, .value = kTooHighMv}, 50, {"supply_high"}},
      {"NtcOpen", {.action = Action::kNtcOpen}, 1000, {"ntc_open"}},
      {"NtcShorted", {.action = Action::kNtcShort}, 1000, {"ntc_short"}},
      {"TooHot", {.action = Action::kPackTemperature, .value = 52}, 1000, {"too_hot", "over_temperature"}},
      {"TooCold", {.action = Action::kPackTemperature, .value = -1.5}, 1000, {"too_cold"}},
      {"HungMainLoop", {.action = Action::kHang}, 300},
      {"DeadAdcInterrupt", {.action = Action::kAdcInterruptDead}, 300},
      {"ImpossibleState", {.action = Action::kCorruptState, .value = 0x5A}, 10, {"impossible_state"}},
  };
}

std::optional<Event> EventFor(const Fault& fault, const Load& load) {
  Event event = fault.event;
  if (event.value == kTooHighMv && load.pack.cells > 4) event.value = kTooHighForLargePacksMv;
  if (event.action != Action::kInsert) return event;

  // An over-current comes from cells that short inside the pack. Over half must stay, or it is a short.
  if (load.pack.cells < 3) return std::nullopt;
  // A small cell's resistance would keep the current below any trip.
  event.pack = BaySpec{.pack = load.pack};
  event.pack->pack.capacity_mah = 2500;
  event.pack->pack.shorted_cells = (load.pack.cells - 1) / 2;
  return event;
}

struct Trial {
  Load load;
  double after_pause_ms;  ///< From the start of the once-a-second pause, which lasts about 35 ms.
  std::uint64_t seed = 1;
  Grade grade = Grade::kDefault;
  std::optional<double> bleed_ohm{};
};

struct Reaction {
  double total_ms = 0;   ///< From the fault until the PWM stays off.
  double driven_ms = 0;  ///< The part of that for which the PWM ran: a pause may fall within it.
};

struct Span {
  Duration start{};
  Duration end = Duration::max();
};

/// Runs to the wanted phase of a settled fast charge. A held voltage has no pause, and any phase will do.
void RunToPhase(Bench& bench, const std::vector<Span>& off, double after_pause_ms) {
  bench.Run(2300ms);
  Duration next_pause = bench.now() + 20ms;
  if (bench.now() - off.back().start < 1200ms) {
    const Duration period = off.back().start - off.at(off.size() - 2).start;
    next_pause = off.back().start + period;
    if (next_pause < bench.now() + 20ms) next_pause += period;
  }
  bench.RunTo(next_pause + FromSeconds(after_pause_ms / 1000));
  // A state that is corrupted while its function runs is simply overwritten by that function's answer.
  while (bench.chip().state() == CpuState::kRunning) bench.Run(20us);
}

void ExpectNamed(Bench& bench, const Fault& fault) {
  if (fault.reasons.empty()) {
    EXPECT_EQ(bench.record().watchdog_resets, 1);
    EXPECT_NE(bench.status().charger.flags & kWatchdogReset, 0);
    return;
  }
  const std::vector<std::string> given = ReasonsGiven(bench);
  ASSERT_FALSE(given.empty());
  EXPECT_THAT(fault.reasons, testing::Contains(given.front()));
}

Reaction Measure(const Fault& fault, const Trial& trial) {
  SCOPED_TRACE(fmt::format("{}, {} ms after the pause began, seed {}", trial.load.name, trial.after_pause_ms,
                           trial.seed));
  const std::optional<Event> event = EventFor(fault, trial.load);
  if (!event) return {};
  Bench bench{Scenario{
      .profile = {.toml = trial.load.settings},
      .seed = trial.seed,
      .board = {.calibrated = true, .bleed_ohm = trial.bleed_ohm, .tolerances = {.grade = trial.grade}},
      .bays = {.a = BaySpec{.pack = trial.load.pack}}}};
  std::vector<Span> off{{}};
  bench.OnDuty([&](double duty) {
    if (duty == 0) off.push_back({bench.now()});
    if (duty > 0) off.back().end = std::min(off.back().end, bench.now());
  });
  EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 30s));
  RunToPhase(bench, off, trial.after_pause_ms);
  EXPECT_EQ(bench.state(), State::kFastCharge);

  const Duration start = bench.now();
  const std::size_t index = bench.record().events.size();
  bench.Do(*event);
  bench.Run(FromSeconds(fault.limit_ms / 1000) + 200ms);

  ExpectNamed(bench, fault);
  ExpectInvariantsHeld(bench);
  const std::optional<double> total_ms = bench.record().events.at(index).reaction_ms;
  EXPECT_TRUE(total_ms) << "the PWM never went off";
  const Duration end = start + FromSeconds(total_ms.value_or(0) / 1000);
  Duration driven = end - start;
  for (const Span& span : off)
    driven -= std::clamp(span.end, start, end) - std::clamp(span.start, start, end);
  const Reaction reaction{total_ms.value_or(0), ToSeconds(driven) * 1000};
  EXPECT_LE(reaction.driven_ms, fault.limit_ms);
  return reaction;
}

class ReactionTime : public testing::TestWithParam<Fault> {};

TEST_P(ReactionTime, IsWithinItsLimitAtLowAndHighCurrent) {
  Measure(GetParam(), {k30Ma, 290});
  Measure(GetParam(), {k300Ma, -2});
  Measure(GetParam(), {k1300Ma, 20});
  for (const double phase_ms : {-1., 100., 101., 102., 103.}) Measure(GetParam(), {k2500Ma, phase_ms});
}

INSTANTIATE_TEST_SUITE_P(Faults, ReactionTime, testing::ValuesIn(Faults()), kByName);

TEST(Pause, DoesNotEndOnCellsThatShortedDuringIt) {
  const Fault shorted_cells{"OverCurrent", {.action = Action::kInsert}, 10, {"over_current"}};
  EXPECT_EQ(Measure(shorted_cells, {k2500Ma, 20}).driven_ms, 0);
}

TEST(Pause, DoesNotTakeAPulledPackForShortedCells) {
  const Fault pulled{"Pulled", {.action = Action::kRemove}, 10, {"removed"}};
  for (const double bleed_ohm : {2000., 5000., 10'000.}) {
    Measure(pulled, {.load = k1300Ma, .after_pause_ms = 2, .bleed_ohm = bleed_ohm});
    Measure(pulled, {.load = kEightCells, .after_pause_ms = 2, .bleed_ohm = bleed_ohm});
  }
}

/// Interrupts each new fast charge for 50 ms, until the pack is refused.
Reason KeepInterrupting(const Event& fault, const Event& cure) {
  Bench bench{k1300Ma.pack};
  for (int trips = 0; trips < 10 && bench.status(Bay::kA).phase != Phase::kRefused; ++trips) {
    EXPECT_TRUE(bench.RunUntil(State::kFastCharge, 30s));
    bench.Run(1500ms);
    bench.Do(fault);
    bench.Run(50ms);
    bench.Do(cure);
    EXPECT_NE(bench.state(), State::kFastCharge);
  }
  EXPECT_GT(bench.record().bays.a.fast_charges, 3) << "a few interruptions are only bounce";
  EXPECT_EQ(bench.status(Bay::kA).phase, Phase::kRefused);
  return bench.status(Bay::kA).reason;
}

TEST(RepeatedTrips, OfAContactThatKeepsOpeningAreLatched) {
  EXPECT_STREQ(Name(KeepInterrupting({.action = Action::kRemove}, {.action = Action::kInsert})),
               "high_resistance");
}

TEST(RepeatedTrips, OfAnOverCurrentAreLatched) {
  const BaySpec sound{.pack = k1300Ma.pack};
  BaySpec shorted = sound;
  shorted.pack.shorted_cells = 1;
  EXPECT_STREQ(Name(KeepInterrupting({.action = Action::kInsert, .pack = shorted},
                                     {.action = Action::kInsert, .pack = sound})),
               "pwm_control");
}

class SoakReaction : public testing::TestWithParam<Fault> {};

// The edges of the pause, a tick in steps of under a millisecond, and the rest of the second.
constexpr std::array kPhasesMs{-6.,  -3.,   -1.,   2.,    18.,   30.,  33.,  36., 39.,
                               100., 100.8, 101.6, 102.4, 103.2, 290., 540., 790.};

TEST_P(SoakReaction, IsWithinItsLimitAtEveryLoadAndPhase) {
  Reaction worst;
  const char* worst_load = "";
  std::uint64_t seed = 0;
  for (const Load& load : {k30Ma, k300Ma, k1300Ma, k2500Ma, kEightCells, kHeldVoltage}) {
    for (const double phase_ms : kPhasesMs) {
      ++seed;
      const Reaction reaction =
          Measure(GetParam(), {load, phase_ms, seed, seed % 2 == 0 ? Grade::kWorstCase : Grade::kDefault});
      if (reaction.driven_ms > worst.driven_ms) worst_load = load.name;
      worst = {std::max(worst.total_ms, reaction.total_ms), std::max(worst.driven_ms, reaction.driven_ms)};
    }
  }
  fmt::print("figure: {:<17} worst {:5.1f} ms (at {}), limit {} ms; {:.1f} ms counting the pause\n",
             GetParam().name, worst.driven_ms, worst_load, GetParam().limit_ms, worst.total_ms);
}

INSTANTIATE_TEST_SUITE_P(Faults, SoakReaction, testing::ValuesIn(Faults()), kByName);

}  // namespace
}  // namespace bc100::sim::safety
