// Shorter forms that differ only in registers and flags that nothing reads. None reads anything new.
#include "shrink/facts.h"
#include "shrink/passes.h"

namespace bc100::shrink {
namespace {

/// `spare` is what may be changed freely. The facts used are all about what the instruction reads.
Operation Simplest(const Program& program, const Instruction& instruction, const Facts& facts, Mask spare) {
  const Op op = instruction.op;
  const int a = instruction.a, b = instruction.b;
  const auto is_spare = [&](Mask mask) { return (mask & ~spare) == 0; };
  if (op == Op::kMovw && is_spare(Bit(a + 1))) return {.op = Op::kMov, .a = a, .b = b};
  if (op == Op::kMovw && is_spare(Bit(a))) return {.op = Op::kMov, .a = a + 1, .b = b + 1};
  if (op == Op::kCpc && facts.value(b) > 0 && a >= 16 && is_spare(Bit(a))) return {.op = Op::kSbci, .a = a, .k = facts.value(b)};
  if (op == Op::kSubi && instruction.symbol.empty() && is_spare(kCarry | kHalfCarry)) {
    if (instruction.k == 1 || instruction.k == 0xFF) return {.op = instruction.k == 1 ? Op::kDec : Op::kInc, .a = a};
  }
  if (!is_spare(kFlags) || !instruction.Has(kWritesA) || instruction.Has(kWide) || op == Op::kMov || op == Op::kLdi) return instruction;

  const bool adds = op == Op::kOr || op == Op::kEor || op == Op::kAdd;
  if ((adds || op == Op::kSub) && a != b && facts.value(b) == 0) return {};
  if (adds && facts.value(a) == 0) return {.op = Op::kMov, .a = a, .b = b};
  if (op == Op::kAdd && a >= 16 && facts.value(b) > 0) return {.op = Op::kSubi, .a = a, .k = 256 - facts.value(b)};
  Facts after = facts;
  after.Apply(program, instruction, Writes(instruction));
  if (after.value(a) == 0 && facts.value(kZeroRegister) == 0) return {.op = Op::kMov, .a = a, .b = kZeroRegister};
  if (after.value(a) > 0 && a >= 16) return {.op = Op::kLdi, .a = a, .k = after.value(a)};
  return instruction;
}

/// A branch around a load and a jump becomes the load and a branch, if the other path has no use for the register.
bool HoistLoad(Program& program, const Liveness& live, int at) {
  Instruction &branch = program.code[at], &load = program.code[at + 1], &jump = program.code[at + 2];
  const bool loads = load.op == Op::kLdi || load.op == Op::kMov;
  if (branch.target != at + 3 || !branch.IsBranch() || branch.urgent || !loads || load.fixed || jump.op != Op::kJump ||
      (Bit(load.a) & (live.before[at + 3] | Reads(branch))) != 0) {
    return false;
  }
  branch.when = !branch.when;
  branch.target = jump.target;
  jump.Become({});
  std::swap(branch, load);
  return true;
}

}  // namespace

void ApplyPeepholes(Program& program) {
  const Liveness live(program);
  const auto facts = FindFacts(program, live);
  for (int i = 0; i < program.size(); ++i) {
    Instruction& instruction = program.code[i];
    if (instruction.IsPure()) instruction.Become(Simplest(program, instruction, facts[i].value_or(Facts{}), live.spare[i]));
  }
  Compact(program);
}

void HoistLoads(Program& program) {
  const Liveness live(program);
  const List<int> arrivals = CountArrivals(program);
  for (int i = 0; i + 3 < program.size(); ++i) {
    if (arrivals[i + 1] == 0 && arrivals[i + 2] == 0) HoistLoad(program, live, i);
  }
  Compact(program);
}

}  // namespace bc100::shrink
