#include "sim/campaign/random_scenario.h"

#include <fmt/core.h>

#include "sim/bench/firmware_files.h"
#include "sim/campaign/faults.h"
#include "sim/campaign/users.h"

namespace bc100::sim {
namespace {

constexpr double kShareOfFaultRuns = 0.25;

void DrawBoard(Dice& dice, BoardSpec& board) {
  const bool rough = dice.Chance(0.5);
  board.tolerances.grade =
      rough ? Grade::kRough : dice.OneOf({Grade::kDefault, Grade::kDefault, Grade::kWorstCase});
  if (dice.Chance(0.5)) {  // The range that docs/safety.md allows a board of one's own.
    board.capacitor_uf = dice.AnySize(10, 1000);
    board.bleed_ohm = dice.AnySize(2000, 50'000);
    board.inductor_uh = dice.AnySize(22, 1000);
  }
  if (dice.Chance(0.25)) board.chip.idle_starts_adc = !board.chip.idle_starts_adc;
  if (dice.Chance(0.25)) board.chip.usi_wakes = !board.chip.usi_wakes;
}

}  // namespace

Scenario RandomScenario(std::uint64_t seed, const std::optional<std::string>& image) {
  Dice dice{seed};
  Scenario scenario{.seed = seed};
  const std::string drawn_image = dice.OneOf({"bc100", "bc100", "standalone", "standalone", "attiny461"});
  ChooseImage(scenario.board, image.value_or(drawn_image));
  DrawBoard(dice, scenario.board);
  const bool faults = dice.Chance(kShareOfFaultRuns);
  scenario.title = fmt::format("Campaign run {}: {}", seed, faults ? "faults" : "users");
  faults ? DrawFaults(dice, scenario) : DrawUsers(dice, scenario);
  return scenario;
}

}  // namespace bc100::sim
