#include "sim/campaign/users.h"

#include <algorithm>
#include <array>

#include "eeprom/build.h"
#include "sim/campaign/unseeable.h"

namespace bc100::sim {
namespace {

using enum Chemistry;

constexpr double kNearlyFullPercent = 65;
constexpr double kWatchedS = 900;  // How long a run that is cut short goes on after its last event.

struct Kind {
  Chemistry chemistry;
  double cell_mv;
};
constexpr auto kKinds = std::to_array<Kind>({{kNimh, 1250},
                                             {kNicd, 1250},
                                             {kLiIon, 3700},
                                             {kLiFePo4, 3250},
                                             {kLeadAcid, 2050},
                                             {kNiZn, 1700},
                                             {kAlkaline, 1400}});

double NominalCellMv(Chemistry chemistry) {
  return std::ranges::find(kKinds, chemistry, &Kind::chemistry)->cell_mv;
}

class Users {
 public:
  Users(Dice& dice, Scenario& scenario)
      : dice_{dice},
        scenario_{scenario},
        method_{dice.Chance(0.45) ? DrawShippedMethod(dice, scenario.board.mcu)
                                  : DrawUsersMethod(dice, scenario.board.mcu)} {}

  void Draw() {
    scenario_.profile = method_.profile;
    scenario_.expect = {.service = method_.fills};
    SetUpBoard();
    const Bay first = dice_.Pick(kBays);
    for (const Bay bay : kBays) {
      if (bay == first || dice_.Chance(0.25)) scenario_.bays[bay] = packs_[bay] = DrawBay();
    }
    // Counting from a state reaches the top-off, the float and a finished pack whenever they come.
    if (dice_.Chance(0.4))
      after_ = dice_.OneOf({State::kTrickleCharge, State::kEndCharge, State::kEndCharge});
    for (int left = dice_.Count(0, 4); left > 0; --left) {
      now_s_ += dice_.AnySize(1, 900) + dice_.Seconds(0, 1);
      Act(dice_.Chance(0.7) ? first : dice_.Pick(kBays));
    }
    // The long middle of a charge shows nothing new, so most runs that would hold one stop early.
    if (!after_ && (IsFarFromFull(Bay::kA) || IsFarFromFull(Bay::kB)) && dice_.Chance(0.7)) {
      scenario_.duration_s = std::ceil(now_s_) + kWatchedS;
    }
  }

 private:
  void SetUpBoard() {
    BoardSpec& board = scenario_.board;
    board.supply_mv = dice_.Whole(method_.least_supply_mv,
                                  std::min(method_.least_supply_mv + 4000, method_.most_supply_mv));
    board.ambient_c = dice_.Chance(0.9) ? dice_.Whole(15, 30) : dice_.Whole(-15, 40);
    if (method_.is_balanced) board.tolerances.cell_spread_percent = 0;
    const bool all_nickel = std::ranges::all_of(method_.packs, IsNickel, &MeantPack::chemistry);
    board.calibrated = dice_.Chance(all_nickel ? 0.5 : 0.93);
  }

  [[nodiscard]] bool IsFarFromFull(Bay bay) const {
    return packs_[bay] && packs_[bay]->pack.charge_percent < kNearlyFullPercent;
  }

  BaySpec DrawBay() {
    const MeantPack& meant = dice_.Pick(method_.packs);
    BaySpec bay{.pack = {.chemistry = meant.chemistry,
                         .cells = meant.cells,
                         .capacity_mah = std::round(meant.capacity_mah * dice_.Whole(95, 110) / 100),
                         .charge_percent = dice_.Chance(0.7) ? dice_.Whole(kNearlyFullPercent, 100)
                                                             : dice_.Whole(0, kNearlyFullPercent),
                         .temp_c = dice_.Chance(0.9) ? scenario_.board.ambient_c : dice_.Whole(-18, 52),
                         .long_stored = IsNickel(meant.chemistry) && dice_.Chance(0.1)},
                .ntc = dice_.Chance(method_.ntc_optional ? 0.7 : 0.03) ? Ntc::kAbsent : Ntc::kOk,
                .rid_ohm = meant.rid_ohm,
                .contact_mohm = dice_.Whole(0, 60)};
    if (dice_.Chance(0.5)) {
      bay.sound = CanBeCharged(bay);
      if (method_.is_shipped && method_.packs.size() == 1 && dice_.Chance(0.1)) {
        bay.ds2502.emplace().Write(0, eeprom::PackRecordBytes(eeprom::BuildPackSpec(method_.profile.name)));
      }
    } else {
      do {
        Vary(bay, meant);
      } while (dice_.Chance(0.3));
    }
    bay.excused = ExcusesFor({scenario_.board, method_, meant, bay});
    return bay;
  }

  /// Whether the manual promises a charge here: in a room, with the thermistor and calibration that it asks
  /// for.
  [[nodiscard]] bool CanBeCharged(const BaySpec& bay) const {
    const BoardSpec& board = scenario_.board;
    const bool has_reference = bay.pack.chemistry == kLeadAcid && board.kind == BoardKind::kBc100;
    return board.ambient_c >= 15 && board.ambient_c <= 30 && (bay.ntc == Ntc::kOk || method_.ntc_optional) &&
           (board.calibrated || IsNickel(bay.pack.chemistry) || has_reference);
  }

  void Vary(BaySpec& bay, const MeantPack& meant) {
    PackDescription& pack = bay.pack;
    switch (dice_.Count(0, 9)) {
      case 0:
      case 1:
      case 2: pack.capacity_mah = dice_.AnySize(meant.capacity_mah / 4, meant.capacity_mah * 2); break;
      case 3:
      case 4: Wear(pack, meant); break;
      case 5: pack.cells = std::clamp(pack.cells + dice_.OneOf({-2, -1, -1, 1, 1, 2}), 1, kMaxCells); break;
      case 6: pack.shorted_cells = 1; break;
      case 7: TakeAnotherChemistry(bay, meant, kAlkaline); break;
      default: TakeAnotherChemistry(bay, meant, dice_.Pick(kKinds).chemistry); break;
    }
  }

  void Wear(PackDescription& pack, const MeantPack& meant) {
    pack.aged = true;
    pack.capacity_mah = std::round(meant.capacity_mah * dice_.Whole(50, 100) / 100);
    if (dice_.Chance(0.3)) pack.extra_resistance_mohm = dice_.AnySize(10, 300);
  }

  // What gets mixed up is what fits the same holder, or has about the same voltage.
  void TakeAnotherChemistry(BaySpec& bay, const MeantPack& meant, Chemistry chemistry) {
    const double for_the_voltage = meant.cells * NominalCellMv(meant.chemistry) / NominalCellMv(chemistry);
    bay.pack.chemistry = chemistry;
    bay.pack.cells = dice_.Chance(0.5)
                         ? meant.cells
                         : std::clamp(static_cast<int>(std::lround(for_the_voltage)), 1, kMaxCells);
    bay.pack.long_stored = false;
    bay.rid_ohm.reset();
    if (chemistry != kAlkaline) return;
    bay.pack.capacity_mah = dice_.OneOf({550, 1200, 2800});  // The cells of a 9 V block, AAA and AA.
    bay.pack.charge_percent = dice_.Whole(0, 100);
  }

  void Act(Bay bay) {
    if (!packs_[bay]) return Insert(bay);
    switch (dice_.Count(0, 11)) {
      case 0:
      case 1:
      case 2: return Swap(bay);
      case 3:
      case 4: return Interrupt({.action = Action::kRemove, .bay = bay}, dice_.AnySize(50, 30'000) / 1000);
      case 5: return UseAndPutBack(bay);
      case 6: return Remove(bay);
      case 7: return Interrupt({.action = Action::kSupply}, dice_.AnySize(5, 7200));
      case 8: return SwapUnplugged(bay);
      case 9:
      case 10: return Interrupt({.action = Action::kSupply}, dice_.AnySize(5, 2000) / 1000);
      default:
        return Interrupt({.action = Action::kSupply,
                          .value = std::round(*scenario_.board.supply_mv * dice_.Whole(40, 85) / 100)},
                         dice_.AnySize(1, 120));
    }
  }

  Event& Add(Event&& wanted) {
    Event& event = scenario_.events.emplace_back(std::move(wanted));
    event.at_s = std::round(now_s_ * 1000) / 1000;
    event.after = after_;
    event.optional = after_.has_value();
    return event;
  }

  double Bounce() { return dice_.Chance(0.4) ? dice_.Whole(1, 40) : 0; }
  void Fumble() { now_s_ += dice_.AnySize(500, 120'000) / 1000; }

  void Interrupt(Event&& wanted, double seconds) {
    Event& event = Add(std::move(wanted));
    event.for_s = seconds;
    if (seconds > 0.2 && event.value == 0) event.bounce_ms = Bounce();
    now_s_ += seconds;
  }

  void Insert(Bay bay) {
    packs_[bay] = DrawBay();
    drained_percent_[bay] = 0;
    Add({.action = Action::kInsert, .bay = bay, .bounce_ms = Bounce(), .pack = packs_[bay]});
  }

  void Remove(Bay bay) {
    packs_[bay].reset();
    Add({.action = Action::kRemove, .bay = bay, .bounce_ms = Bounce()});
  }

  void Swap(Bay bay) {
    Remove(bay);
    Fumble();
    Insert(bay);
  }

  void SwapUnplugged(Bay bay) {
    Add({.action = Action::kSupply});
    Fumble();
    Swap(bay);
    now_s_ += dice_.AnySize(1, 3600);
    Add({.action = Action::kSupply, .value = *scenario_.board.supply_mv});
  }

  void UseAndPutBack(Bay bay) {
    Add({.action = Action::kRemove, .bay = bay});
    now_s_ += dice_.AnySize(200, 3600);
    // Only a nickel pack is still sound when it has been drained past empty.
    const PackDescription& pack = packs_[bay]->pack;
    double percent = dice_.Whole(5, 50);
    if (packs_[bay]->sound && !IsNickel(pack.chemistry))
      percent = std::min(percent, pack.charge_percent - drained_percent_[bay]);
    drained_percent_[bay] += percent;
    Add({.action = Action::kDrain, .bay = bay, .value = std::round(pack.capacity_mah * percent / 100)});
    Fumble();
    Add({.action = Action::kInsert, .bay = bay, .bounce_ms = Bounce()});
  }

  Dice& dice_;
  Scenario& scenario_;
  Method method_;
  PerBay<std::optional<BaySpec>> packs_;
  PerBay<double> drained_percent_{};
  std::optional<State> after_;
  double now_s_ = 0;
};

}  // namespace

void DrawUsers(Dice& dice, Scenario& scenario) { Users{dice, scenario}.Draw(); }

}  // namespace bc100::sim
