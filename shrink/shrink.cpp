// The order of the passes.
#include <algorithm>

#include "shrink/pairs.h"
#include "shrink/passes.h"

namespace bc100::shrink {

std::string Shrink(std::string_view assembly, const Options& options) {
  const auto wants = [&](std::string_view pass) {
    return std::ranges::count(options.skipped_passes, pass) == 0;
  };
  Program program = Parse(assembly, options);
  RemoveFrames(program);
  MarkUrgentCode(program);
  const auto tidy = [&] {
    for (int size = program.size() + 1; program.size() < size;) {
      size = program.size();
      if (wants("values")) ReuseValues(program);
      if (wants("shortcuts")) TakeShortcuts(program);
      SimplifyJumps(program);
      if (wants("peepholes")) ApplyPeepholes(program);
      while (wants("dead_code") && RemoveDeadCode(program)) continue;
    }
  };
  tidy();
  for (int round = 0; round < 2 && wants("registers"); ++round) {
    SplitPairs(program);
    RemoveDeadCode(program);
    AllocateRegisters(program, options.effort);
    RemoveDeadCode(program);
    JoinPairs(program);
    tidy();
  }
  if (wants("hoist")) HoistLoads(program);
  tidy();
  if (wants("registers")) AllocateRegisters(program, 0);
  if (wants("near_data")) UseNearData(program);
  AddFrames(program);
  if (wants("calls")) ReplaceCallsWithJumps(program);
  if (wants("tails")) MergeTails(program);
  if (wants("outline")) Outline(program);
  if (wants("calls")) ReplaceCallsWithJumps(program);
  if (wants("tails")) MergeTails(program);
  if (wants("blocks")) ArrangeBlocks(program, options.effort);
  return Print(program);
}

}  // namespace bc100::shrink
