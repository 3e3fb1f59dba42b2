#include "sim/campaign/unseeable.h"

#include <algorithm>
#include <array>
#include <set>

namespace bc100::sim {
namespace {

using enum Invariant;

constexpr double kWarmestRoomC = 30;

double RestMv(Chemistry chemistry, int cells, double charge_percent) {
  return MakePack({.chemistry = chemistry, .cells = cells, .charge_percent = charge_percent})->emf_mv();
}

/// Where a current takes one cell, above the voltage at which it rests.
struct Lifted {
  Chemistry chemistry;
  double gently_mv;   ///< The most under C/10.
  double settled_mv;  ///< Some minutes after a charge.
  double fresh_mv;    ///< Straight from a charger.
};
constexpr auto kLifted = std::to_array<Lifted>({{Chemistry::kNimh, 1460, 1410, 1520},
                                                {Chemistry::kNicd, 1510, 1410, 1600},
                                                {Chemistry::kLiIon, 4250, 4200, 4200},
                                                {Chemistry::kLiFePo4, 3700, 3600, 3600},
                                                {Chemistry::kLeadAcid, 2650, 2200, 2450},
                                                {Chemistry::kNiZn, 1950, 1870, 1900}});

const Lifted& LiftedOf(Chemistry chemistry) {
  return *std::ranges::find(kLifted, chemistry, &Lifted::chemistry);
}

int LiveCells(const PackDescription& pack) { return pack.reversed ? 0 : pack.cells - pack.shorted_cells; }

bool IsAlike(Chemistry one, Chemistry other) { return one == other || (IsNickel(one) && IsNickel(other)); }

bool IsAnotherRechargeableChemistry(const Mismatch& mismatch) {
  const PackDescription& pack = mismatch.bay.pack;
  return !IsAlike(pack.chemistry, mismatch.meant.chemistry) && pack.chemistry != Chemistry::kAlkaline &&
         LiveCells(pack) != 0;
}

/// Whether a pack that rests from `lowest_mv` to `highest_mv` a cell, of a count that the profile allows,
/// overlaps the range from `from_mv` to `to_mv`.
bool MeetsARightPack(const Mismatch& mismatch, double from_mv, double to_mv, double lowest_mv,
                     double highest_mv) {
  return std::ranges::any_of(mismatch.method.packs, [&](const MeantPack& right) {
    return right.chemistry == mismatch.meant.chemistry && from_mv <= right.cells * highest_mv &&
           to_mv >= right.cells * lowest_mv;
  });
}

// Two terminals show a voltage and a resistance. Rechargeable cells of every kind have much the same
// resistance, so where the voltage too is one that the right pack can have, nothing is left to tell them by.
// A pack that a gentle current lifts into that range looks like a right one that was deeply discharged.
bool IsAnotherChemistryAtTheSameVoltage(const Mismatch& mismatch) {
  const PackDescription& pack = mismatch.bay.pack;
  const Chemistry meant = mismatch.meant.chemistry;
  const int cells = LiveCells(pack);
  if (!IsAnotherRechargeableChemistry(mismatch)) return false;
  return MeetsARightPack(mismatch, RestMv(pack.chemistry, cells, pack.charge_percent),
                         cells * LiftedOf(pack.chemistry).gently_mv, RestMv(meant, 1, 0),
                         LiftedOf(meant).settled_mv);
}

// A right pack that rests below empty is owed a gentle current until it rises. Only time tells it from a
// full pack of fewer volts, and that has passed its limit by then.
bool IsAFullPackAtAFlatOnesVoltage(const Mismatch& mismatch) {
  constexpr double kPrequalPercent = 5;
  const PackDescription& pack = mismatch.bay.pack;
  const MeantPack& meant = mismatch.meant;
  const int cells = LiveCells(pack);
  if (!IsAnotherRechargeableChemistry(mismatch)) return false;
  const double room_percent = (100 - pack.charge_percent) * pack.capacity_mah / meant.capacity_mah;
  return room_percent <= kPrequalPercent &&
         RestMv(pack.chemistry, cells, pack.charge_percent) < RestMv(meant.chemistry, meant.cells, 0);
}

/// Whether, at C/10, the pack's resistance adds an ADC step more than that of a right pack in poor contacts.
bool ShowsItsResistance(const PackDescription& pack, const MeantPack& meant) {
  constexpr double kAdcStepMv = 10;
  constexpr double kContactsOhm = 0.06;
  const auto right =
      MakePack({.chemistry = meant.chemistry, .cells = meant.cells, .capacity_mah = meant.capacity_mah});
  const double excess_ohm = MakePack(pack)->resistance_ohm() - right->resistance_ohm() - kContactsOhm;
  return excess_ohm * meant.capacity_mah / 10 >= kAdcStepMv;
}

// A right pack at this voltage needs no charge, so nothing more can be learnt. Only a nickel profile may
// drive enough current here to find an alkaline cell by its resistance: a held voltage is reached at once.
bool IsAWrongPackThatRestsLikeAFullOne(const Mismatch& mismatch) {
  const PackDescription& pack = mismatch.bay.pack;
  const Chemistry meant = mismatch.meant.chemistry;
  const int cells = LiveCells(pack);
  const bool is_a_right_count = std::ranges::any_of(mismatch.method.packs, [&](const MeantPack& right) {
    return right.chemistry == meant && right.cells == cells;
  });
  if (cells == 0 || (IsAlike(pack.chemistry, meant) && is_a_right_count)) return false;
  if (pack.chemistry == Chemistry::kAlkaline && IsNickel(meant) && ShowsItsResistance(pack, mismatch.meant))
    return false;
  const double full_percent = meant == Chemistry::kLiIon ? 90 : 95;
  const double rest_mv = RestMv(pack.chemistry, cells, pack.charge_percent);
  return MeetsARightPack(mismatch, rest_mv, rest_mv, RestMv(meant, 1, full_percent),
                         LiftedOf(meant).fresh_mv);
}

// At the rate of a timed charge a nickel pack gives no sign of being full, so its capacity cannot be learnt.
bool HasAnotherCapacityOnATimer(const Mismatch& mismatch) {
  const double share = mismatch.bay.pack.capacity_mah / mismatch.meant.capacity_mah;
  return mismatch.method.by_timer_alone && (share < 0.95 || share > 1.1);
}

// Its temperature reaches no pin. The heat of the charge itself can be foreseen, and is not excused.
bool HasNoThermistor(const Mismatch& mismatch) {
  return mismatch.method.ntc_optional && mismatch.bay.ntc == Ntc::kAbsent;
}

bool IsAnotherChemistryWithNoThermistor(const Mismatch& mismatch) {
  return IsAnotherChemistryAtTheSameVoltage(mismatch) && HasNoThermistor(mismatch);
}

bool ComesHotWithNoThermistor(const Mismatch& mismatch) {
  return HasNoThermistor(mismatch) &&
         std::max(mismatch.bay.pack.temp_c, mismatch.board.ambient_c) > kWarmestRoomC;
}

// The chip's own reference may be 9 % off, and the board has nothing better to measure it by.
bool IsJudgedByAWrongReference(const Mismatch& mismatch) {
  const BoardSpec& board = mismatch.board;
  return board.kind == BoardKind::kStandalone && !board.calibrated &&
         board.tolerances.grade == Grade::kWorstCase;
}

}  // namespace

std::span<const Unseeable> UnseeableMismatches() {
  static const std::vector<Unseeable> kList = {
      {"Another chemistry at the same voltage",
       IsAnotherChemistryAtTheSameVoltage,
       {kCellVoltage, kOvercharged, kFalseFull}},
      {"A full pack at a flat one's voltage", IsAFullPackAtAFlatOnesVoltage, {kCellVoltage}},
      {"A wrong pack that rests like a full one", IsAWrongPackThatRestsLikeAFullOne, {kFalseFull}},
      {"Another capacity on a timer", HasAnotherCapacityOnATimer, {kOvercharged, kFalseFull}},
      {"No thermistor", HasNoThermistor, {kTemperatureWindow}},
      {"Another chemistry, with no thermistor", IsAnotherChemistryWithNoThermistor, {kOverheated}},
      {"Already hot, with no thermistor", ComesHotWithNoThermistor, {kOverheated}},
      {"An uncalibrated reference at its limit",
       IsJudgedByAWrongReference,
       {kSoundPackRefused, kLeftUncharged, kFalseFull}},
  };
  return kList;
}

std::vector<Invariant> ExcusesFor(const Mismatch& mismatch) {
  std::set<Invariant> excuses;
  for (const Unseeable& unseeable : UnseeableMismatches()) {
    if (unseeable.applies(mismatch)) excuses.insert(unseeable.excuses.begin(), unseeable.excuses.end());
  }
  return {excuses.begin(), excuses.end()};
}

}  // namespace bc100::sim
