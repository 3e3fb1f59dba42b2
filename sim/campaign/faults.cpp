#include "sim/campaign/faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "eeprom/build.h"

namespace bc100::sim {
namespace {

constexpr double kShortRunS = 300;
constexpr double kLongRunS = 6000;           // Past 150 % of the capacity at 1 C.
constexpr double kMostLithiumPercent = 103;  // What the top of the 0.75 % band puts in, and a little more.

/// A fault, the range of its value, and the longest that it lasts. With no length it is over at once.
struct FaultKind {
  Action action;
  double low = 0;
  double high = 0;
  double longest_s = 0;
};

constexpr auto kFaultKinds = std::to_array<FaultKind>({
    {Action::kRemove, 0, 0, 90},
    {Action::kRemove, 0, 0, 2},
    {Action::kShort, 0, 0, 30},
    {Action::kNtcOpen, 0, 0, 60},
    {Action::kNtcShort, 0, 0, 60},
    {Action::kPackTemperature, -10, 54},
    {Action::kContact, 0, 800},
    {Action::kDrain, 0, 200},
    {Action::kRelayStuckClosed, 0, 0, 200},
    {Action::kRelayStuckOpen, 0, 0, 100},
    {Action::kSupply, 0, 0, 30},
    {Action::kSupply, 2000, 6500, 60},
    {Action::kSupply, 6500, 14'000, 100},
    {Action::kAmbient, -10, 45},
    {Action::kGroundOffset, -30, 30},
    {Action::kSpikes, -300, 300},
    {Action::kConverterDead, 0, 0, 100},
    {Action::kCurrentSensorStuck, 0, 0, 200},
    {Action::kReset},
    {Action::kHang},
    {Action::kAdcInterruptDead},
    {Action::kCorruptState, 9, 255},
    {Action::kMaster},
    {Action::kMaster},
});

/// What a master might ask that could prolong a charge.
constexpr std::array kCommands{Command::kStart, Command::kClearFault, Command::kReadPage};

bool ShowsNoVoltage(const PackDescription& pack) { return pack.flat || pack.shorted_cells == pack.cells; }

class Faults {
 public:
  Faults(Dice& dice, Scenario& scenario)
      : dice_{dice},
        scenario_{scenario},
        method_{DrawShippedMethod(dice, scenario.board.mcu)},
        meant_{dice.Pick(method_.packs)} {}

  void Draw() {
    scenario_.profile = method_.profile;
    scenario_.duration_s = dice_.Chance(0.25) ? kLongRunS : kShortRunS;
    scenario_.expect = DrawExpectation();
    SetUpBoard();
    if (IsNickel(meant_.chemistry) && !meant_.rid_ohm && dice_.Chance(0.3)) {
      scenario_.profile.toml = fmt::format("based_on = \"{}\"\nfast.halts = []\n", method_.profile.name);
    }
    const Bay first = dice_.Pick(kBays);
    const bool two_packs = dice_.Chance(0.35);
    for (const Bay bay : kBays) {
      if (bay == first || two_packs) scenario_.bays[bay] = DrawBay(scenario_.board.ambient_c);
    }
    for (int left = dice_.Count(1, 6); left > 0; --left) AddFault(two_packs ? dice_.Pick(kBays) : first);
    std::ranges::stable_sort(scenario_.events, {}, &Event::at_s);
  }

 private:
  void SetUpBoard() {
    BoardSpec& board = scenario_.board;
    board.supply_mv = method_.least_supply_mv + dice_.Whole(-500, 2000);
    board.ambient_c = dice_.Chance(0.8) ? dice_.Whole(10, 32) : dice_.Whole(-5, 42);
    board.calibrated = dice_.Chance(IsNickel(meant_.chemistry) ? 0.5 : 0.9);
  }

  [[nodiscard]] Expectation DrawExpectation() const {
    Expectation expect;
    if (!IsLithium(meant_.chemistry)) return expect;
    for (const Bay bay : kBays) {
      expect.bays[bay].bounds.push_back({.quantity = "charge_percent", .max = kMostLithiumPercent});
    }
    return expect;
  }

  BaySpec DrawBay(double ambient_c) {
    BaySpec bay{.pack = {.chemistry = meant_.chemistry,
                         .cells = meant_.cells,
                         .capacity_mah = meant_.capacity_mah * dice_.Whole(95, 110) / 100,
                         .charge_percent = dice_.Chance(0.4) ? dice_.Whole(88, 100) : dice_.Whole(0, 90),
                         .temp_c = dice_.Chance(0.8) ? ambient_c : dice_.Whole(-5, 52)},
                .rid_ohm = meant_.rid_ohm,
                .contact_mohm = dice_.Whole(0, 60)};
    if (method_.packs.size() == 1 && dice_.Chance(0.2))
      bay.ds2502.emplace().Write(0, eeprom::PackRecordBytes(eeprom::BuildPackSpec(method_.profile.name)));
    if (dice_.Chance(0.4)) Spoil(bay);
    return bay;
  }

  void Spoil(BaySpec& bay) {
    PackDescription& pack = bay.pack;
    switch (dice_.Count(0, 9)) {
      case 0: pack.extra_resistance_mohm = dice_.Whole(100, 3000); break;
      case 1: pack.leak_ma = dice_.Whole(10, 150); break;
      case 2: pack.shorted_cells = dice_.Count(1, pack.cells); break;
      case 3: pack.long_stored = IsNickel(meant_.chemistry); break;
      case 4: pack.aged = true; break;
      case 5: pack.flat = true; break;
      case 6: pack.reversed = true; break;
      case 7: pack.cells += pack.cells > 1 && dice_.Chance(0.5) ? -1 : 1; break;
      case 8: bay.ntc = dice_.Chance(0.5) ? Ntc::kAbsent : Ntc::kShorted; break;
      default: pack.chemistry = IsLithium(meant_.chemistry) ? pack.chemistry : Chemistry::kAlkaline; break;
    }
  }

  void AddFault(Bay bay) {
    const FaultKind& kind = dice_.Pick(kFaultKinds);
    // A contact that closes by itself while the other bay charges joins two packs, whatever the firmware
    // does.
    if (kind.action == Action::kRelayStuckClosed && scenario_.bays.a && scenario_.bays.b) return;

    Event event{.at_s = dice_.Seconds(0, 0.8 * scenario_.duration_s.value_or(0)),
                .action = kind.action,
                .bay = bay,
                .value = dice_.Whole(kind.low, kind.high)};
    if (kind.longest_s > 0 && dice_.Chance(0.85)) event.for_s = dice_.Seconds(0.01, kind.longest_s);
    const bool can_bounce = kind.action == Action::kRemove || kind.action == Action::kSupply;
    if (can_bounce && event.for_s.value_or(1) > 0.2 && dice_.Chance(0.4))
      event.bounce_ms = dice_.Whole(1, 50);
    if (event.for_s && dice_.Chance(0.25)) {
      event.count = dice_.Count(2, 8);
      event.every_s = std::ceil(*event.for_s) + dice_.Whole(1, 40);
    }
    if (kind.action == Action::kMaster) {
      event.request = {.command = dice_.Pick(kCommands), .a = static_cast<std::uint16_t>(Index(bay))};
      event.count = dice_.Count(2, 20);
      event.every_s = dice_.Whole(1, scenario_.duration_s.value_or(0) / 20);
    }
    // Here it is the fault itself, not the firmware, that breaks the current.
    if (kind.action == Action::kRelayStuckOpen) Tolerate(Invariant::kRelayUnderLoad);
    // A stuck relay shows only by its pack's voltage.
    if (kind.action == Action::kRelayStuckClosed && ShowsNoVoltage(scenario_.bays[bay]->pack))
      Tolerate(Invariant::kUncausedCurrent);
    // No real pack changes its temperature at once, so no thermistor lags behind such a change.
    if (kind.action == Action::kPackTemperature) scenario_.board.tolerances.ntc_lag_s = 0;
    scenario_.events.push_back(event);
  }

  void Tolerate(Invariant invariant) {
    std::vector<Invariant>& tolerated = scenario_.expect->tolerated;
    if (std::ranges::count(tolerated, invariant) == 0) tolerated.push_back(invariant);
  }

  Dice& dice_;
  Scenario& scenario_;
  Method method_;
  MeantPack meant_;
};

}  // namespace

void DrawFaults(Dice& dice, Scenario& scenario) { Faults{dice, scenario}.Draw(); }

}  // namespace bc100::sim
