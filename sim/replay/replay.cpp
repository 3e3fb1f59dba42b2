#include "sim/replay/replay.h"

#include <algorithm>
#include <chrono>
#include <memory>
#include <utility>

#include "eeprom/build.h"
#include "eeprom/methods.h"
#include "formats/data_files.h"
#include "sim/replay/log_pack.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;

constexpr double kHeadroomMv = 3000;
constexpr double kSupplyMarginMv = 500;  // Keeps the board's errors from putting the supply out of range.

/// The log only moves with the current, so a charger that waits, as for a hot pack, would wait for ever.
constexpr Duration kLongestWait = 30s;
/// For the status to show the reason of a stop.
constexpr Duration kPublishTime = 20ms;

std::string ProfileName(const LoggedPack& pack, const std::string& asked) {
  if (!asked.empty()) return asked;
  return std::string{
      std::ranges::find(eeprom::kChemistries, ChemistryName(pack.chemistry), &eeprom::Chemistry::name)
          ->shipped};
}

double SupplyMv(const LogCurve& curve, const eeprom::Image& image) {
  const eeprom::BoardFacts board = eeprom::DeclaredBoard(eeprom::LiveSettings(image).value_or(Settings{}));
  const double wanted_mv = std::max(curve.highest_mv() + kHeadroomMv, board.min_supply_mv + kSupplyMarginMv);
  return std::min(wanted_mv, board.max_supply_mv - kSupplyMarginMv);
}

Reason ReasonGiven(const Status& status) {
  return status.charger.fault != Reason::kNone ? status.charger.fault : status.bays[Index(Bay::kA)].reason;
}

/// False if the charger refused the pack, or kept it waiting.
bool ReachFastCharge(Bench& bench, const LogPack& cells) {
  if (!bench.RunUntil(State::kPrequal, kLongestWait)) return false;
  bench.RunUntil([&] { return bench.state() != State::kPrequal || cells.ran_out(); },
                 FromSeconds(kMaxSimulatedS));
  return bench.state() == State::kFastCharge;
}

Stop RunToStop(Bench& bench, const LogPack& cells) {
  if (ReachFastCharge(bench, cells)) {
    bench.RunUntil([&] { return bench.state() != State::kFastCharge || cells.ran_out(); },
                   FromSeconds(kMaxSimulatedS));
  }
  if (cells.ran_out()) return {};
  const double stop_s = cells.log_s();
  bench.RunUntil([&] { return ReasonGiven(bench.status()) != Reason::kNone; }, kPublishTime);
  return {stop_s, ReasonGiven(bench.status())};
}

eeprom::BuildOptions OptionsFor(const LoggedPack& pack, eeprom::Mcu mcu) {
  return {.cells = pack.cells,
          .capacity_mah = pack.capacity_mah,
          .current_ma = pack.current_ma,
          .divider = 0,
          .mcu = mcu};
}

/// A log's first voltage is under load, so it may pass for a full pack's. The charge must start all the same.
eeprom::Image ImageThatStarts(const LogCurve& curve, const LoggedPack& pack, const std::string& profile,
                              eeprom::Mcu mcu) {
  constexpr double kReadingError = 0.02;
  const Settings settings = eeprom::LiveSettings(ReplayImage(pack, profile, mcu)).value_or(Settings{});
  eeprom::BuildOptions options = OptionsFor(pack, mcu);
  options.start_even_if_full = std::ranges::any_of(settings.profiles, [&](const Profile& slot) {
    return slot.id == eeprom::DefaultPack(settings).profile_id &&
           curve.At(0).voltage_mv * (1 + kReadingError) >= slot.full_mv;
  });
  return eeprom::BuildImage(ProfileName(pack, profile), options);
}

}  // namespace

eeprom::Image ReplayImage(const LoggedPack& pack, const std::string& profile, eeprom::Mcu mcu,
                          std::vector<std::string>* notes) {
  eeprom::BuildOptions options = OptionsFor(pack, mcu);
  options.notes = notes;
  return eeprom::BuildImage(ProfileName(pack, profile), options);
}

Replayed Replay(const LogCurve& curve, const LoggedPack& pack, const ReplayOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  Firmware firmware = options.firmware ? *options.firmware : LoadElf(formats::FindBuiltFile("firmware.elf"));
  const eeprom::Image image =
      ImageThatStarts(curve, pack, options.profile,
                      firmware.part == Part::kAttiny461 ? eeprom::Mcu::kAttiny461 : eeprom::Mcu::kAttiny861);

  Scenario scenario = WithPack(pack.description(), ProfileName(pack, options.profile));
  scenario.seed = options.seed;
  scenario.board.supply_mv = SupplyMv(curve, image);
  scenario.board.tolerances = options.tolerances;
  const auto cells = std::make_shared<LogPack>(curve, pack.description());
  Bench bench{scenario, {.firmware = std::move(firmware), .eeprom = image, .packs = {.a = cells}}};

  Replayed result;
  std::optional<std::string> crash;
  try {
    result.stop = RunToStop(bench, *cells);
  } catch (const ChipError& error) {
    crash = error.what();
  }
  result.record = bench.record();
  result.record.crash = crash;
  result.record.wall_s = ToSeconds(std::chrono::steady_clock::now() - start);
  return result;
}

}  // namespace bc100::sim
