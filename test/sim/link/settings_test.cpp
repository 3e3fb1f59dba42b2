// Settings and calibration written over the link: whole or not at all, whenever the power fails.
#include <optional>

#include "eeprom/build.h"
#include "eeprom/image.h"
#include "test/sim/link/link_support.h"

namespace bc100::sim::link_test {
namespace {

using eeprom::Image;

constexpr uint16_t kSettingsArea = static_cast<uint8_t>(Area::kSettings);

Settings SettingsOf(const std::string& profile) {
  return eeprom::LiveSettings(eeprom::BuildImage(profile)).value();
}

Image ImageOf(Bench& bench) { return {bench.chip().eeprom().begin(), bench.chip().eeprom().end()}; }

template <class Record>
bool Holds(Bench& bench, const Record& record) {
  std::optional<Record> live;
  if constexpr (std::is_same_v<Record, Settings>) {
    live = eeprom::LiveSettings(ImageOf(bench));
  } else {
    live = eeprom::LiveCalibration(ImageOf(bench));
  }
  return live && SameBytes(*live, record);
}

template <class Record>
Error Stage(Master& master, Area area, const Record& record, size_t offset) {
  const auto place = static_cast<uint16_t>(static_cast<size_t>(area) << 8U | offset);
  return master.Execute(Command::kStage, place, reinterpret_cast<const uint8_t*>(&record)[offset]).error;
}

/// Cuts the supply a millisecond into an EEPROM write.
class PowerCutter {
 public:
  explicit PowerCutter(Bench& bench) : bench_{bench} {
    bench.chip().OnEepromWrite([this](uint16_t) {
      if (writes_left_ > 0 && --writes_left_ == 0) {
        bench_.chip().At(bench_.now() + 1ms, [this] { bench_.chip().PowerOff(); });
      }
    });
  }

  void CutInWrite(int number) { writes_left_ = number; }

  /// Restores the power, if it was cut, and lets the charger read its settings.
  bool Restore() {
    bench_.Run(20ms);
    writes_left_ = 0;
    if (bench_.chip().state() != CpuState::kOff) return false;
    bench_.chip().PowerOn();
    bench_.Run(200ms);
    return true;
  }

 private:
  Bench& bench_;
  int writes_left_ = 0;
};

class LinkSettings : public testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(StartsCharging(bench)); }

  void ExpectChargingAt(double current_ma) {
    bench.Run(1s);
    ASSERT_TRUE(StartsCharging(bench));
    EXPECT_NEAR(MeanMa(bench, 4s), current_ma, 0.06 * current_ma);
  }

  const Settings old_settings = SettingsOf("nimh-3s-1300");
  Settings new_settings = SettingsOf("nimh-3s-300");
  Bench bench{kHalfFull};
  Master master{bench};
};

TEST_F(LinkSettings, AreWrittenWithTheCurrentOffAndThenUsed) {
  int writes_under_current = 0;
  bench.chip().OnEepromWrite([&](uint16_t address) {
    if (address < kProgressAddress && bench.duty() > 0) ++writes_under_current;
  });

  ASSERT_EQ(WriteSettings(master, new_settings).error, Error::kNone);
  EXPECT_TRUE(SameBytes(ReadSettings(master).value, new_settings));
  ExpectChargingAt(300);

  ASSERT_EQ(WriteSettings(master, old_settings).error, Error::kNone);
  ExpectChargingAt(1300);
  EXPECT_EQ(writes_under_current, 0);
  EXPECT_TRUE(KeptTheInvariants(bench));
}

TEST_F(LinkSettings, LeaveAnInhibitedChargerInhibited) {
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  ASSERT_EQ(WriteSettings(master, new_settings).error, Error::kNone);

  EXPECT_LT(MeanMa(bench, 30s), 0.01);
}

TEST_F(LinkSettings, AreNotUndoneByASecondCommit) {
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  ASSERT_EQ(WriteSettings(master, new_settings).error, Error::kNone);

  EXPECT_EQ(master.Execute(Command::kCommit, kSettingsArea).error, Error::kInvalid);
  EXPECT_TRUE(Holds(bench, new_settings));
}

TEST_F(LinkSettings, AreRefusedUnlessWhole) {
  ++new_settings.rows[kRidRows].pack.capacity_mah;
  const Reply<Reason> reply = WriteSettings(master, new_settings);

  EXPECT_EQ(reply.error, Error::kInvalid);
  EXPECT_EQ(reply.value, Reason::kSettingsCorrupt);
  EXPECT_TRUE(Holds(bench, old_settings));
  ExpectChargingAt(1300);
}

TEST_F(LinkSettings, CannotSwitchAGuardOff) {
  using Change = void (*)(Settings&);
  for (const Change change : std::initializer_list<Change>{
           [](Settings& settings) { settings.profiles[0].max_c = 80; },
           [](Settings& settings) { settings.profiles[kProfileSlots - 1].charge_limit = 255; },
           [](Settings& settings) { settings.max_current_ma = 5000; },
           [](Settings& settings) { settings.range_mv = 0; },
       }) {
    Settings absurd = old_settings;
    change(absurd);
    Seal(absurd);
    const Reply<Reason> reply = WriteSettings(master, absurd);

    EXPECT_EQ(reply.error, Error::kInvalid);
    EXPECT_EQ(reply.value, Reason::kSettingsAbsurd);
    EXPECT_TRUE(Holds(bench, old_settings));
  }
}

TEST_F(LinkSettings, StagingReachesOnlyTheSpareCopy) {
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  const Image before = ImageOf(bench);

  for (const unsigned place : {0x0000U, 0x0008U, 0x00FFU, 0x0100U, 0x01F0U, 0x01FFU, 0x0201U, 0xFFFFU}) {
    EXPECT_EQ(master.Execute(Command::kStage, static_cast<uint16_t>(place), 1).error, Error::kBadArgument)
        << place;
  }
  EXPECT_EQ(master.Execute(Command::kCommit, 2).error, Error::kBadArgument);
  EXPECT_EQ(ImageOf(bench), before);
}

TEST_F(LinkSettings, RefuseAnImplausibleCalibration) {
  const Calibration before = ReadCalibration(master).value;
  Calibration calibration = before;
  calibration.current_gain = kUnityGain / 2;

  EXPECT_EQ(WriteCalibration(master, Sealed(calibration)).error, Error::kInvalid);
  EXPECT_TRUE(Holds(bench, before));
}

TEST(LinkCalibration, MakesTheReadingsAgreeWithAMultimeter) {
  Scenario scenario = WithPack(kHalfFull);
  scenario.board.tolerances.reference_percent = 3;
  scenario.board.tolerances.shunt_percent = -4;
  Bench bench{scenario};
  Master master{bench};
  const auto meter_mv = [&] { return static_cast<uint16_t>(bench.truth().voltage_mv); };
  ASSERT_TRUE(StartsCharging(bench));
  ASSERT_GT(std::abs(MeanMa(bench, 5s) - 1300), 50);
  EXPECT_EQ(Calibrate(master, kBayA, Quantity::kCurrent, 1300), Error::kVoltageFirst);
  EXPECT_EQ(Calibrate(master, kBayA, Quantity::kVoltage, meter_mv()), Error::kCharging);

  ASSERT_EQ(master.Inhibit(), Error::kNone);
  bench.Run(20s);
  EXPECT_EQ(Calibrate(master, kBayB, Quantity::kVoltage, meter_mv()), Error::kBadArgument);
  EXPECT_EQ(Calibrate(master, kBayA, Quantity::kVoltage, 6000), Error::kImplausible);
  ASSERT_EQ(Calibrate(master, kBayA, Quantity::kVoltage, meter_mv()), Error::kNone);
  bench.Run(30s);
  EXPECT_NEAR(bench.status(Bay::kA).rest_mv, meter_mv(), 8);
  EXPECT_NE(bench.status().charger.flags & kCalibrated, 0);

  ASSERT_EQ(master.Resume(), Error::kNone);
  ASSERT_TRUE(StartsCharging(bench));
  ASSERT_EQ(Calibrate(master, kBayA, Quantity::kCurrent, static_cast<uint16_t>(MeanMa(bench, 4s))),
            Error::kNone);
  bench.Run(1s);
  ASSERT_TRUE(StartsCharging(bench));
  EXPECT_NEAR(MeanMa(bench, 10s), 1300, 13);
}

TEST(LinkMending, AMasterMendsABlankOrRuinedChip) {
  for (const auto& [fill, fault] : {std::pair{kErased, Reason::kSettingsBlank},
                                    {kEepromVersion, Reason::kSettingsCorrupt},
                                    {uint8_t{kEepromVersion + 1}, Reason::kSettingsVersion}}) {
    Bench bench{WithPack(kHalfFull), {.eeprom = Image(kEepromBytes, fill)}};
    Master master{bench};
    EXPECT_LT(MeanMa(bench, 20s), 0.01);
    const Reply<Status> status = master.ReadStatus();
    EXPECT_EQ(status.value.charger.state, State::kError);
    EXPECT_EQ(status.value.charger.fault, fault);
    EXPECT_EQ(ReadSettings(master).error, Error::kInvalid);

    ASSERT_EQ(WriteCalibration(master, Uncalibrated()).error, Error::kNone);
    ASSERT_EQ(WriteSettings(master, SettingsOf("nimh-3s-1300")).error, Error::kNone);
    EXPECT_TRUE(bench.RunUntil(State::kPrequal, 60s)) << Name(fault);
  }
}

/// The charger has accepted whatever it found, and that is exactly one of the two.
template <class Record>
testing::AssertionResult RunsOnEither(Bench& bench, const Record& first, const Record& second) {
  if (bench.state() != State::kBatCon)
    return testing::AssertionFailure() << Name(bench.status().charger.fault);
  return testing::AssertionResult{Holds(bench, first) || Holds(bench, second)};
}

/// Cuts the power in each byte's write as it is staged, and then in each write of the commit.
template <class Record>
void CutEveryWrite(Image& image, Area area, const Record& old_record, const Record& new_record) {
  Bench bench{Scenario{}, {.eeprom = image}};
  Master master{bench, kNoRetry};
  PowerCutter cutter{bench};
  bench.Run(200ms);
  ASSERT_EQ(master.Inhibit(), Error::kNone);
  Record opposite = new_record;
  for (size_t offset = 1; offset < sizeof(Record); ++offset) {
    // Staging a byte that is already there would write nothing.
    reinterpret_cast<uint8_t*>(&opposite)[offset] ^= 0xFF;
    ASSERT_EQ(Stage(master, area, opposite, offset), Error::kNone);
    bench.Run(10ms);
    cutter.CutInWrite(1);
    Stage(master, area, new_record, offset);
    ASSERT_TRUE(cutter.Restore()) << offset;
    ASSERT_TRUE(RunsOnEither(bench, old_record, old_record)) << offset;
    ASSERT_EQ(Stage(master, area, new_record, offset), Error::kNone);
  }
  bench.Run(10ms);

  const Image staged = ImageOf(bench);
  constexpr int kTearsEach = 8;
  int write = 1;
  for (bool cut = true; cut; ++write) {
    for (int tear = 0; tear < kTearsEach && cut; ++tear) {
      std::ranges::copy(staged, bench.chip().eeprom().begin());
      bench.chip().Reset();
      bench.Run(200ms);
      cutter.CutInWrite(write);
      master.Execute(Command::kCommit, static_cast<uint8_t>(area));
      cut = cutter.Restore();
      ASSERT_TRUE(!cut || RunsOnEither(bench, old_record, new_record)) << "commit write " << write;
    }
  }
  EXPECT_GT(write, 3) << "a commit writes both copies";
  ASSERT_TRUE(Holds(bench, new_record));
  image = ImageOf(bench);
}

TEST(LinkPowerLoss, AtAnyByteLeavesTheOldOrTheNewSettings) {
  Image image = eeprom::BuildImage("nimh-3s-1300");
  const Settings first = SettingsOf("nimh-3s-1300");
  const Settings second = SettingsOf("nicd-4s-1000");

  CutEveryWrite(image, Area::kSettings, first, second);
  CutEveryWrite(image, Area::kSettings, second, first);
}

TEST(LinkPowerLoss, AtAnyByteLeavesTheOldOrTheNewCalibration) {
  Image image = eeprom::BuildImage("nimh-3s-1300");
  const Calibration first = eeprom::LiveCalibration(image).value();
  const Calibration second = Sealed({0, kUnityGain + 300, kUnityGain - 500, 7, 0});

  CutEveryWrite(image, Area::kCalibration, first, second);
  CutEveryWrite(image, Area::kCalibration, second, first);
}

}  // namespace
}  // namespace bc100::sim::link_test
