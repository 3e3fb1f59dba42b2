// The order of the passes.
#include <algorithm>

#include "shrink/passes.h"

namespace bc100::shrink {

std::string Shrink(std::string_view assembly, const Options& options) {
  const auto wants = [&](std::string_view pass) {
    return std::ranges::count(options.skipped_passes, pass) == 0;
  };
  Program program = Parse(assembly, options);
  RemoveFrames(program);
  MarkUrgentCode(program);
  for (bool changed = true; changed;) {
    changed = SimplifyJumps(program);
    changed |= wants("dead_code") && RemoveDeadCode(program);
  }
  if (wants("near_data")) UseNearData(program);
  AddFrames(program);
  if (wants("calls")) ReplaceCallsWithJumps(program);
  if (wants("tails")) MergeTails(program);
  if (wants("outline")) Outline(program);
  if (wants("calls")) ReplaceCallsWithJumps(program);
  if (wants("tails")) MergeTails(program);
  return Print(program);
}

}  // namespace bc100::shrink
