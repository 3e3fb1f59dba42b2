// The same pack keeps its verdict and its counters, and another inherits neither.
#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

constexpr int kHalfFullMv = kRechargeMv + 60;

class Recognition : public Rig {
 protected:
  testing::AssertionResult Refuses(const IdealPack& pack) {
    a_ = pack;
    return Reaches(State::kError);
  }

  /// Takes the pack out of bay A for long enough to be missed, and puts this one in.
  void Replace(IdealPack pack) {
    a_.reset();
    EXPECT_TRUE(WaitUntil([] { return bay().phase == Phase::kEmpty; }, kLookS));
    a_ = pack;
    visited_.clear();
  }
};

TEST_F(Recognition, AFinishedPackThatRelaxesStaysCharged) {
  ASSERT_TRUE(Charges());
  a_->rest_mv = kFullMv - 100;
  EXPECT_EQ(MeanMa(1200), 0);
  for (; a_->rest_mv > kRechargeMv + 20; a_->rest_mv -= 20) ASSERT_EQ(MeanMa(kLookS), 0) << a_->rest_mv;
  EXPECT_TRUE(Shows(Phase::kCharged, Reason::kVoltageLimit));
}

TEST_F(Recognition, AFinishedPackThatRunsDownIsChargedAfreshWithNoDischarge) {
  ASSERT_TRUE(Charges());
  profile().flags |= kDischargeFirst;
  PowerOn();
  a_->rest_mv = kRechargeMv - 20;
  ASSERT_TRUE(Reaches(State::kFastCharge));
  EXPECT_EQ(bay().charge_mah, 0);
}

TEST_F(Recognition, AHalfFullPackSwappedUnseenForAFinishedOneIsCharged) {
  ASSERT_TRUE(Charges());
  a_->rest_mv = kHalfFullMv;
  ASSERT_TRUE(Reaches(State::kFastCharge));
  EXPECT_EQ(bay().charge_mah, 0);
}

TEST_F(Recognition, SoIsOneSwappedWithThePowerOff) {
  ASSERT_TRUE(Charges());
  EXPECT_TRUE(StartsFastCharge({.rest_mv = kHalfFullMv}));
}

class Relaxing : public Recognition {
 protected:
  /// Counts the fast charges of a pack that sinks slowly to half full after each.
  int CountCharges() {
    PowerOn();
    a_ = IdealPack{.rest_mv = kFullMv - 50};
    int charges = 0;
    for (; charges < 4 && Reaches(State::kFastCharge); ++charges) {
      EXPECT_TRUE(Reaches(State::kSleep, 200));
      for (; a_->rest_mv > kHalfFullMv && charger().state == State::kSleep; a_->rest_mv -= 40) Wait(16);
    }
    return charges;
  }
};

TEST_F(Relaxing, APackThatADetectorStoppedTooSoonIsChargedOnceMore) {
  profile().halts[kFastStage] = kHaltOnFlat | kTimeoutIsFault;
  profile().peak.flat_steps = 30;
  profile().peak.steep_q15 = 40;
  EXPECT_EQ(CountCharges(), 2);
}

TEST_F(Relaxing, OneThatATimerStoppedIsNot) {
  profile().halts[kFastStage] = 0;
  pack_spec().time_limit_min = 1;
  EXPECT_EQ(CountCharges(), 1);
}

TEST_F(Recognition, APackAboveAnyRightOneDoesNotInheritAnInterruptedTopOff) {
  profile().duration[kTopOffStage] = 30;
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kFullMv - 50}));
  RaiseToFinished(5);
  ASSERT_TRUE(Reaches(State::kTrickleCharge));
  Wait(2);
  a_->rest_mv = kMaxMv + 500;
  PowerOn();
  Wait(kLookS);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kWrongCellCount));
}

TEST_F(Recognition, AFinishedPackGetsNothingHoweverOftenThePowerIsCut) {
  profile().duration[kTopOffStage] = 1;
  ASSERT_TRUE(Charges());
  a_->rest_mv = kFullMv - 100;
  for (int cut = 0; cut < 5; ++cut) {
    PowerOn();
    EXPECT_EQ(MeanMa(30), 0);
    EXPECT_TRUE(Shows(Phase::kCharged, Reason::kAlreadyFull));
  }
}

TEST_F(Recognition, AReseatedFinishedPackGetsNoFastCharge) {
  ASSERT_TRUE(Charges(120));
  Replace(*a_);
  Wait(kLookS);
  EXPECT_TRUE(Shows(Phase::kCharged, Reason::kAlreadyFull));
  EXPECT_FALSE(visited_.contains(State::kFastCharge));
}

TEST_F(Recognition, AFreshPrimaryCellThatFollowsAFinishedPackGetsNoFastCharge) {
  ASSERT_TRUE(Charges(120));
  Replace({.rest_mv = 4850, .resistance_ohm = 0.6});
  Wait(kLookS);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kPrimaryCell));
  EXPECT_FALSE(visited_.contains(State::kFastCharge));
}

TEST_F(Recognition, APackReseatedLateInItsChargeIsNotJudgedByItsPolarisedVoltage) {
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kFullMv - 50}));
  Wait(120);
  Replace({.rest_mv = kFullMv + 50});
  EXPECT_TRUE(Reaches(State::kFastCharge));
}

TEST_F(Recognition, ARefusalStandsUntilThePackIsRemoved) {
  ASSERT_TRUE(Refuses({.resistance_ohm = 1.2}));
  EXPECT_EQ(MeanMa(3600), 0);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kPrimaryCell));
  Replace({});
  EXPECT_TRUE(Reaches(State::kFastCharge));
}

TEST_F(Recognition, ARefusalDoesNotPassToAPackThatRestsElsewhere) {
  for (const double share : {0.9, 0.97, 1.03, 1.1}) {
    PowerOn();
    ASSERT_TRUE(Refuses({.resistance_ohm = 1.2}));
    Wait(kLookS);
    a_ = IdealPack{.rest_mv = kEmptyMv * share};
    EXPECT_TRUE(Reaches(State::kFastCharge)) << share;
  }
}

// The next two are limits. A refused pack's own voltage may fall so, and it must not be tested for ever.

TEST_F(Recognition, ARefusalOutlastsAFallJustAfterItUntilTheBayIsSeenEmpty) {
  ASSERT_TRUE(Refuses({.rest_mv = 4700, .resistance_ohm = 1.2}));
  a_ = IdealPack{};
  EXPECT_EQ(MeanMa(3 * kLookS), 0);
  Replace({});
  EXPECT_TRUE(Reaches(State::kFastCharge));
}

TEST_F(Recognition, ARefusalOutlastsAFallToFlatUntilTheBayIsSeenEmpty) {
  ASSERT_TRUE(Refuses({.rest_mv = 4700, .resistance_ohm = 1.2}));
  Wait(kLookS);
  a_ = IdealPack{.rest_mv = kExhaustedMv - 300};
  EXPECT_EQ(MeanMa(3 * kLookS), 0);
  Replace(*a_);
  EXPECT_TRUE(Reaches(State::kPrequal));
}

TEST_F(Recognition, AReversedPackIsChargedOnceItIsTurnedRound) {
  ASSERT_TRUE(Refuses({.rest_mv = -kEmptyMv}));
  Wait(kLookS);
  a_ = IdealPack{};
  EXPECT_TRUE(Reaches(State::kFastCharge));
}

TEST_F(Recognition, AReversedPackThatFollowsAFinishedOneIsNotShownAsCharged) {
  ASSERT_TRUE(Charges());
  a_->rest_mv = -kEmptyMv;
  Wait(kLookS);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kReversed));
}

TEST_F(Recognition, AnUnknownPacksFaultGoesWithIt) {
  pack_spec().profile_id = kNoProfile;
  PowerOn();
  ASSERT_TRUE(Refuses({}));
  EXPECT_EQ(bay().reason, Reason::kUnknownPack);
  a_.reset();
  Wait(kLookS);
  EXPECT_TRUE(Shows(Phase::kEmpty, Reason::kRemoved));
}

TEST_F(Recognition, ARefusedBayIsTestedAgainAfterTheOtherBaysCharge) {
  b_ = IdealPack{.rest_mv = kFullMv - 50};
  ASSERT_TRUE(Refuses({.resistance_ohm = 1.2}));
  ASSERT_TRUE(Reaches(State::kFastCharge));
  a_ = IdealPack{};
  Wait(2);
  b_->rest_mv = kFinishedMv;
  ASSERT_TRUE(Reaches(State::kEndCharge));
  ASSERT_TRUE(Reaches(State::kFastCharge));
  EXPECT_EQ(charger().active_bay, 0);
}

TEST_F(Recognition, TwoPacksThatRelaxFarDoNotTakeTurnsForEver) {
  // Each takes a fifth of its capacity, and then relaxes while the other charges.
  profile().halts[kFastStage] = 0;
  pack_spec().capacity_mah = 80;
  pack_spec().time_limit_min = 1;
  PowerOn();
  a_ = b_ = IdealPack{.rest_mv = kHalfFullMv};
  int charges = 0;
  for (; charges < 8 && Reaches(State::kFastCharge); ++charges) {
    const bool is_a = charger().active_bay == 0;
    (is_a ? b_ : a_)->rest_mv = kHalfFullMv;
    Wait(2);
    (is_a ? a_ : b_)->rest_mv = kFullMv;
    ASSERT_TRUE(Reaches(State::kEndCharge));
  }
  EXPECT_LE(charges, 4);
}

TEST_F(Recognition, AnEmptyPackSwappedInDuringAChargeStartsFromNothing) {
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kHalfFullMv}));
  Wait(60);
  a_.reset();
  Wait(0.05);
  a_ = IdealPack{};
  ASSERT_TRUE(Reaches(State::kPrequal));
  EXPECT_EQ(bay().charge_mah, 0);
}

TEST_F(Recognition, APackRefusedForASaggingSupplyGoesOnWhenThatHasRisen) {
  ASSERT_TRUE(StartsFastCharge({.rest_mv = kFullMv - 50}));
  now_.supply_mv = kFullMv + 100;
  ASSERT_TRUE(Reaches(State::kError, 15));
  EXPECT_EQ(MeanMa(600), 0);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kLowHeadroom));
  now_.supply_mv = kSupplyMv;
  EXPECT_TRUE(Reaches(State::kFastCharge));
}

TEST_F(Recognition, ASupplyThatSagsWheneverItIsLoadedIsNotTriedForEver) {
  a_ = IdealPack{.rest_mv = kFullMv - 50};
  int tries = 0;
  for (; tries < 12 && Reaches(State::kFastCharge, 2 * kLookS); ++tries) {
    now_.supply_mv = kFullMv + 100;
    ASSERT_TRUE(Reaches(State::kError, 15));
    now_.supply_mv = kSupplyMv;
  }
  EXPECT_LT(tries, 12);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kLowHeadroom));
}

}  // namespace
}  // namespace bc100::test
