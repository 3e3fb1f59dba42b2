// Runs the real image on a measured charge, and says where it stopped.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "eeprom/image.h"
#include "sim/bench/bench.h"
#include "sim/replay/log_curve.h"

namespace bc100::sim {

/// All that the charger is told about the log's pack.
struct LoggedPack {
  Chemistry chemistry = Chemistry::kNimh;
  int cells = 0;
  int capacity_mah = 0;
  int current_ma = 0;

  [[nodiscard]] PackDescription description() const {
    return {.chemistry = chemistry, .cells = cells, .capacity_mah = static_cast<double>(capacity_mah)};
  }
};

struct ReplayOptions {
  std::string profile{};  ///< A shipped name or a file. Empty: the shipped one for the chemistry.
  std::uint64_t seed = 1;
  ToleranceSpec tolerances{};
  std::optional<Firmware> firmware{};
};

struct Stop {
  /// On the log's clock: where FASTCHARGE ended, or where the charger refused to begin it. Nothing if the log
  /// ran out first.
  std::optional<double> stop_s{};
  Reason reason = Reason::kNone;
};

struct Replayed {
  Stop stop;
  RunRecord record;  ///< It ends at the stop. A crash is recorded and not thrown.
};

/// The profile scaled to the pack, with the divider that suits it.
eeprom::Image ReplayImage(const LoggedPack& pack, const std::string& profile,
                          eeprom::Mcu mcu = eeprom::Mcu::kAttiny861,
                          std::vector<std::string>* notes = nullptr);

/// Throws formats::InputError if the board cannot charge such a pack.
Replayed Replay(const LogCurve& curve, const LoggedPack& pack, const ReplayOptions& options = {});

}  // namespace bc100::sim
