// Which pack it is, and whether it is fit to charge.
#include <numeric>

#include "test/unit/src/rig.h"

namespace bc100::test {
namespace {

class Identification : public Rig {
 protected:
  /// Identifies a pack whose DS2502 begins with these bytes.
  Reason IdentifyByChip(std::vector<uint8_t> page, bool spoil_bus = false) {
    page.resize(32, kErased);
    hal_.bus_answers.clear();
    Answer({0x09, 1, 2, 3, 4, 5, 6});
    hal_.bus_answers.push_back(Crc({0xAA, 0, 0}));
    Answer(std::vector<uint8_t>(8, kErased));
    hal_.bus_answers.push_back(Crc({0xC3, 0, 0}));
    Answer(page);
    if (spoil_bus) hal_.bus_answers.back() ^= 1U;
    return Identify();
  }

  Reason Identify(int rid_counts = kOpenPinCounts) {
    return bay_.Identify(SensorsAt({.rid_counts = rid_counts}), true);
  }

  Bay bay_{};

 private:
  static uint8_t Crc(const std::vector<uint8_t>& bytes) {
    return std::accumulate(bytes.begin(), bytes.end(), uint8_t{0}, hal::OneWireCrcUpdate);
  }
  void Answer(const std::vector<uint8_t>& bytes) {
    hal_.bus_answers.insert(hal_.bus_answers.end(), bytes.begin(), bytes.end());
    hal_.bus_answers.push_back(Crc(bytes));
  }
};

TEST_F(Identification, TakesTheChipsRecordFirstButNoMoreCurrentThanTheBoardGives) {
  EXPECT_EQ(IdentifyByChip(eeprom::PackRecordBytes({kNickelId, 4000, 4000, 90, 0})), Reason::kNone);
  EXPECT_EQ(bay_.status().source, Source::kDs2502);
  EXPECT_EQ(bay_.status().capacity_mah, 4000);
  EXPECT_EQ(int{bay_.pack().current_ma}, int{settings_.max_current_ma});
}

TEST_F(Identification, FallsBackOnTheRidTableForABlankChipOrNone) {
  settings_.rows[1] = {100, 110, {kNickelId, 700, 700, 90, 0}};
  PowerOn();
  EXPECT_EQ(IdentifyByChip({}), Reason::kNone);
  EXPECT_EQ(bay_.status().source, Source::kDefault);
  EXPECT_EQ(Identify(410), Reason::kNone);
  EXPECT_EQ(U8(bay_.status().source), U8(Source::kRid0) + 1);
  EXPECT_EQ(bay_.status().capacity_mah, 700);
}

TEST_F(Identification, DoesNotGuessWhenTheChipCannotBeTrusted) {
  std::vector<uint8_t> record = eeprom::PackRecordBytes(pack_spec());
  EXPECT_EQ(IdentifyByChip(record, true), Reason::kBadPackData);
  record[5] ^= 1U;
  EXPECT_EQ(IdentifyByChip(record), Reason::kBadPackData);
  EXPECT_EQ(IdentifyByChip(eeprom::PackRecordBytes({0x77, 200, 200, 90, 0})), Reason::kUnknownPack);
  hal_.bus_stuck_low = true;
  EXPECT_EQ(Identify(), Reason::kOneWireStuck);
}

TEST_F(Identification, AHeldVoltageNeedsCalibrationUnlessItIsBriefAndNotLithium) {
  calibration_.voltage_offset_mv = kNotMeasured;
  const auto identify = [this](uint8_t flags, uint16_t minutes) {
    profile().flags = flags;
    pack_spec().time_limit_min = minutes;
    PowerOn();
    return Identify();
  };
  EXPECT_EQ(identify(0, 600), Reason::kNone);
  EXPECT_EQ(identify(kHoldsVoltage, 600), Reason::kNotCalibrated);
  EXPECT_EQ(identify(kHoldsVoltage, 10), Reason::kNone);
  EXPECT_EQ(identify(kHoldsVoltage | kLithium, 10), Reason::kNotCalibrated);
}

class Verdict : public Rig {
 protected:
  /// What bay A shows some minutes after the charger is powered with this pack in it.
  testing::AssertionResult EndsAs(const IdealPack& pack, Phase phase, Reason reason) {
    a_ = pack;
    given_mah_ = 0;
    std::fill(hal_.eeprom.begin() + kProgressAddress, hal_.eeprom.end(), kErased);
    PowerOn();
    Wait(3 * kLookS);
    return Shows(phase, reason);
  }

  /// No more than PREQUAL's few seconds of testing.
  bool WasOnlyTested() const { return given_mah_ < kGentleMa * 5 / 3600.0; }
};

TEST_F(Verdict, SomePacksGetNoCurrentAtAll) {
  profile().flags = 0;
  profile().min_c = 5;
  EXPECT_TRUE(EndsAs({.rest_mv = -kEmptyMv}, Phase::kRefused, Reason::kReversed));
  EXPECT_TRUE(EndsAs({.rest_mv = kMaxMv + 20}, Phase::kRefused, Reason::kWrongCellCount));
  EXPECT_TRUE(EndsAs({.rest_mv = kExhaustedMv - 20}, Phase::kRefused, Reason::kExhausted));
  EXPECT_EQ(given_mah_, 0);
  EXPECT_TRUE(EndsAs({.temp_c = 41}, Phase::kNeedsCharge, Reason::kTooHot));
  EXPECT_TRUE(EndsAs({.temp_c = 4}, Phase::kNeedsCharge, Reason::kTooCold));
  EXPECT_TRUE(EndsAs({.temp_c = std::nullopt}, Phase::kNeedsCharge, Reason::kNtcOpen));
  EXPECT_TRUE(EndsAs({.temp_c = 200}, Phase::kNeedsCharge, Reason::kNtcShort));
  EXPECT_EQ(given_mah_, 0);
}

TEST_F(Verdict, AFullPackIsOnlyTested) {
  profile().duration[kTopOffStage] = 1;
  EXPECT_TRUE(EndsAs({.rest_mv = kFullMv + 20}, Phase::kCharged, Reason::kAlreadyFull));
  EXPECT_TRUE(WasOnlyTested());
}

TEST_F(Verdict, APackWellAboveFullHasTooManyCells) {
  EXPECT_TRUE(EndsAs({.rest_mv = kFullMv * 1.1}, Phase::kRefused, Reason::kWrongCellCount));
  EXPECT_TRUE(WasOnlyTested());
}

TEST_F(Verdict, APrimaryCellShowsItselfByItsResistanceAndIfFreshByLessOfIt) {
  EXPECT_TRUE(EndsAs({.resistance_ohm = 1}, Phase::kRefused, Reason::kPrimaryCell));
  EXPECT_TRUE(WasOnlyTested());
  EXPECT_TRUE(EndsAs({.rest_mv = 4750, .resistance_ohm = 0.6}, Phase::kRefused, Reason::kPrimaryCell));
  EXPECT_TRUE(StartsFastCharge({.resistance_ohm = 0.6}));
}

TEST_F(Verdict, LithiumNeedsItsNtcAndIsNeverRaisedFromFlatWhateverIsStored) {
  UseLithium();
  profile().flags |= kNtcOptional | kRecoversFlatPack;
  EXPECT_TRUE(EndsAs({.temp_c = std::nullopt}, Phase::kNeedsCharge, Reason::kNtcOpen));
  EXPECT_TRUE(EndsAs({.rest_mv = 2000}, Phase::kRefused, Reason::kExhausted));
  EXPECT_EQ(given_mah_, 0);
}

TEST_F(Verdict, AFrozenPackIsNotTakenForOneWithNoNtc) {
  profile().flags |= kNtcOptional;
  EXPECT_TRUE(EndsAs({.temp_c = -25}, Phase::kNeedsCharge, Reason::kTooCold));
  EXPECT_TRUE(StartsFastCharge({.temp_c = std::nullopt}));
  EXPECT_EQ(bay().temp_dc, kNoTemperature);
}

TEST_F(Verdict, AnOptionalNtcThatOpensIsBrokenAndNotAbsent) {
  profile().flags |= kNtcOptional;
  ASSERT_TRUE(StartsFastCharge());
  a_->temp_c.reset();
  ASSERT_TRUE(Reaches(State::kError, 0.2));
  EXPECT_EQ(MeanMa(3 * kLookS), 0);
  EXPECT_TRUE(Shows(Phase::kNeedsCharge, Reason::kNtcOpen));
}

TEST_F(Verdict, EarlyHeatIsWaitedOutAndTheChargeGoesOnAddingUp) {
  ASSERT_TRUE(StartsFastCharge());
  Wait(30);
  a_->temp_c = 51;
  ASSERT_TRUE(Reaches(State::kError, 0.5));
  EXPECT_TRUE(Shows(Phase::kNeedsCharge, Reason::kTooHot));
  a_->temp_c = 30;
  ASSERT_TRUE(Reaches(State::kFastCharge));
  EXPECT_NEAR(bay().charge_mah, given_mah_, 1.5);
}

TEST_F(Verdict, HeatInTheSecondHalfOfAChargeIsThePacksOwn) {
  pack_spec().capacity_mah = 20;
  ASSERT_TRUE(StartsFastCharge());
  Wait(40);
  a_->temp_c = 51;
  ASSERT_TRUE(Reaches(State::kError, 0.5));
  a_->temp_c = 25;
  EXPECT_EQ(MeanMa(600), 0);
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kOverTemperature));
}

TEST_F(Verdict, APackThatEndsWhereItWouldBeRechargedHasAShortedCell) {
  profile().halts[kFastStage] = 0;
  pack_spec().time_limit_min = 1;
  EXPECT_TRUE(EndsAs({.rest_mv = kRechargeMv - 50}, Phase::kRefused, Reason::kShortedCell));
  EXPECT_TRUE(EndsAs({.rest_mv = kRechargeMv + 50}, Phase::kCharged, Reason::kTimer));
}

TEST_F(Verdict, ANickelPackThatRunsDownAndThenTakesNextToNothingHasAShortedCell) {
  ASSERT_TRUE(Charges());
  a_->rest_mv = kRechargeMv - 50;
  ASSERT_TRUE(Reaches(State::kFastCharge));
  RaiseToFinished(10);
  ASSERT_TRUE(Reaches(State::kError, 5));
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kShortedCell));
}

TEST_F(Verdict, AQuarterOfItsCapacityClearsAPackOnceButNotWhenItKeepsSinking) {
  const double quarter_s = 3600.0 * kCapacityMah / kFastMa / 4;
  ASSERT_TRUE(Charges());
  for (const Reason reason : {Reason::kVoltageLimit, Reason::kShortedCell}) {
    a_->rest_mv = kRechargeMv - 50;
    ASSERT_TRUE(Reaches(State::kFastCharge));
    RaiseToFinished(quarter_s);
    Wait(5);
    EXPECT_EQ(bay().reason, reason);
  }
}

TEST_F(Verdict, AWornLithiumCellThatTakesNextToNothingIsMerelyFull) {
  UseLithium();
  ASSERT_TRUE(EndsAs({.rest_mv = 4170}, Phase::kCharged, Reason::kAlreadyFull));
  a_->rest_mv = 3980;
  ASSERT_TRUE(Reaches(State::kFastCharge));
  Wait(2);
  a_->rest_mv = kHeldMv - 2;
  ASSERT_TRUE(Reaches(State::kEndCharge, 10));
  EXPECT_TRUE(Shows(Phase::kCharged, Reason::kCurrentCutoff));
}

TEST_F(Verdict, APackThatKeepsTrippingIsRefusedButAGoodMinuteForgivesIt) {
  ASSERT_TRUE(StartsFastCharge());
  const auto trip = [this] {
    a_.reset();
    Wait(0.02);
    a_ = IdealPack{};
    const bool goes_on = Reaches(State::kFastCharge);
    Wait(2.3);
    return goes_on;
  };
  for (int round = 0; round < 2; ++round) {
    for (int count = 0; count < 5; ++count) ASSERT_TRUE(trip());
    Wait(60);
  }
  for (int count = 0; count < 5; ++count) ASSERT_TRUE(trip());
  EXPECT_FALSE(trip());
  EXPECT_TRUE(Shows(Phase::kRefused, Reason::kHighResistance));
}

}  // namespace
}  // namespace bc100::test
