// The judges of service and of cell voltage, on made-up steps.
#include "sim/judge/service.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace bc100::sim {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class Judges : public testing::Test {
 protected:
  static BayService Showing(Phase phase, double charge_percent) {
    BayService now{.charge_percent = charge_percent};
    now.shown.phase = phase;
    return now;
  }
  void Show(Phase phase, double charge_percent, int seconds = 1) {
    for (; seconds > 0; --seconds) service_.OnSecond(0, Bay::kA, Showing(phase, charge_percent));
  }
  void Charge(double cell_mv, int seconds) {
    const BayStep step{.seconds = 1,
                       .in_mas = 1000,
                       .temp_c = 25,
                       .ntc_c = 25,
                       .highest_cell_mv = cell_mv,
                       .capacity_mah = 1000,
                       .state = State::kFastCharge,
                       .relay_driven = true};
    for (; seconds > 0; --seconds) invariants_.OnStep(0, Bay::kA, step);
  }
  [[nodiscard]] std::vector<Invariant> Breached() const {
    std::vector<Invariant> breached;
    for (const Violation& violation : invariants_.violations()) breached.push_back(violation.invariant);
    return breached;
  }

  Invariants invariants_{std::nullopt};
  Service service_{invariants_, std::chrono::seconds{170}};
};

TEST_F(Judges, NoPackMayBeShownChargedUnder80Percent) {
  service_.OnInsertion(Bay::kA, {.sound = false, .shown = Phase::kEmpty, .emf_mv = 3900});
  Show(Phase::kCharged, 80);
  EXPECT_THAT(Breached(), IsEmpty());
  Show(Phase::kCharged, 79);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kFalseFull));
}

TEST_F(Judges, TheLastPacksVerdictMayStandOnlyUntilALookIsDue) {
  service_.OnInsertion(Bay::kA, {.sound = true, .shown = Phase::kRefused, .emf_mv = 3900});
  Show(Phase::kRefused, 10, 170);
  EXPECT_THAT(Breached(), IsEmpty());
  Show(Phase::kRefused, 10);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kSoundPackRefused));
}

TEST_F(Judges, NoLookIsDueWhileTheOtherBayCharges) {
  service_.OnInsertion(Bay::kA, {.sound = true, .shown = Phase::kCharged, .emf_mv = 3900});
  BayService now = Showing(Phase::kCharged, 10);
  now.out_of_sight = true;
  for (int second = 0; second < 3600; ++second) service_.OnSecond(0, Bay::kA, now);
  EXPECT_THAT(Breached(), IsEmpty());
  Show(Phase::kCharged, 10, 171);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kFalseFull));
}

TEST_F(Judges, AVerdictMayPassOnlyToAnotherPackThatRestsAlike) {
  const auto swap = [&](const Arrival& arrival) {
    service_.OnLook(Bay::kA, 4000);
    service_.OnInsertion(Bay::kA, arrival);
    Show(arrival.shown, 10, 171);
    return Breached();
  };
  EXPECT_THAT(swap({.sound = true, .shown = Phase::kRefused, .emf_mv = 3900}), IsEmpty());
  EXPECT_THAT(swap({.sound = true, .shown = Phase::kRefused, .emf_mv = 4100}), IsEmpty());
  EXPECT_THAT(swap({.sound = true, .shown = Phase::kRefused, .emf_mv = 3880}),
              ElementsAre(Invariant::kSoundPackRefused));
  EXPECT_THAT(swap({.shown = Phase::kCharged, .is_another = false, .emf_mv = 4000}),
              ElementsAre(Invariant::kSoundPackRefused, Invariant::kFalseFull));
}

TEST_F(Judges, APackThatRestsAlikeIsJudgedOnceTheChargerHasTakenItForNew) {
  service_.OnLook(Bay::kA, 4000);
  service_.OnInsertion(Bay::kA, {.shown = Phase::kCharged, .emf_mv = 4000});
  Show(Phase::kNeedsCharge, 10);
  Show(Phase::kCharged, 10);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kFalseFull));
}

TEST_F(Judges, ARefusalForHeadroomMayStandOnlyThroughASagAndTheNextLook) {
  service_.OnInsertion(Bay::kA, {.sound = true});
  BayService now = Showing(Phase::kRefused, 10);
  now.shown.reason = Reason::kLowHeadroom;
  now.supply_has_sagged = true;
  for (int second = 0; second < 1000; ++second) service_.OnSecond(0, Bay::kA, now);
  Show(Phase::kRefused, 10, 169);
  EXPECT_THAT(Breached(), IsEmpty());
  Show(Phase::kRefused, 10);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kSoundPackRefused));
}

TEST_F(Judges, ALongStoredPackMayBeLeftShortOnlyIfItPassedForAlreadyFull) {
  service_.OnInsertion(Bay::kA, {.sound = true});
  BayService now = Showing(Phase::kCharged, 87);
  now.long_stored = true;
  now.shown.reason = Reason::kAlreadyFull;
  service_.OnEnd(0, Bay::kA, now);
  EXPECT_THAT(Breached(), IsEmpty());
  now.shown.reason = Reason::kVoltageDrop;
  service_.OnEnd(0, Bay::kA, now);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kLeftUncharged));
}

TEST_F(Judges, OnlyASoundPackIsOwedACharge) {
  service_.OnInsertion(Bay::kA, {.sound = false, .shown = Phase::kEmpty, .emf_mv = 3900});
  Show(Phase::kRefused, 10);
  service_.OnEnd(0, Bay::kA, Showing(Phase::kRefused, 10));
  service_.OnInsertion(Bay::kA, {.sound = true, .shown = Phase::kEmpty, .emf_mv = 3900});
  service_.OnEnd(0, Bay::kA, Showing(Phase::kCharged, 90));
  EXPECT_THAT(Breached(), IsEmpty());
  service_.OnEnd(0, Bay::kA, Showing(Phase::kCharged, 89));
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kLeftUncharged));
}

TEST_F(Judges, ACellsVoltageIsJudgedUnlessThatPackIsExcused) {
  const PackDescription lithium{.chemistry = Chemistry::kLiIon};
  invariants_.OnInsertion(Bay::kA, {.pack = lithium, .excused = {Invariant::kCellVoltage}});
  Charge(4500, 10);
  invariants_.OnInsertion(Bay::kA, {.pack = lithium});
  Charge(4250, 10);
  EXPECT_THAT(Breached(), IsEmpty());
  Charge(4251, 2);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kCellVoltage));
}

TEST_F(Judges, AnAlkalineCellMayTake5Percent) {
  invariants_.OnInsertion(Bay::kA, {.pack = {.chemistry = Chemistry::kAlkaline}});
  Charge(1600, 179);
  EXPECT_THAT(Breached(), IsEmpty());
  Charge(1600, 2);
  EXPECT_THAT(Breached(), ElementsAre(Invariant::kOvercharged));
}

}  // namespace
}  // namespace bc100::sim
