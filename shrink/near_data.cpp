// Points Y at the busiest 64 bytes of one variable, so that ldd and std reach them in half the space.
#include <algorithm>

#include "shrink/passes.h"

namespace bc100::shrink {
namespace {

constexpr int kWindowBytes = 64;

bool IsInWindow(const Program& program, const Instruction& instruction, int start) {
  return (instruction.op == Op::kLds || instruction.op == Op::kSts) && !instruction.fixed &&
         instruction.symbol == program.near && instruction.k >= start && instruction.k < start + kWindowBytes;
}

List<Operation> PointY(const Program& program, int start) {
  const std::string address = "(" + std::string(program.near) + "+" + std::to_string(start) + ")";
  return {{.op = Op::kLdi, .a = kY, .symbol = Intern("lo8" + address)},
          {.op = Op::kLdi, .a = kY + 1, .symbol = Intern("hi8" + address)}};
}

}  // namespace

void UseNearData(Program& program) {
  const auto variable = std::ranges::find(program.variables, program.near, &Variable::name);
  if (variable == program.variables.end()) return;
  int start = 0;
  ptrdiff_t most = 0;
  for (int offset = 0; offset < variable->bytes; ++offset) {
    const auto uses =
        std::ranges::count_if(program.code, [&](const auto& i) { return IsInWindow(program, i, offset); });
    if (uses > most) most = uses, start = offset;
  }
  for (Instruction& use : program.code) {
    if (!IsInWindow(program, use, start)) continue;
    use.Become({.op = use.op == Op::kLds ? Op::kLd : Op::kSt,
                .a = use.a,
                .b = use.b,
                .k = use.k - start,
                .pointer = kY});
  }
  // Code from another file has its own use for Y, so each way in sets it, and each way out restores it.
  for (Function& function : program.functions) {
    if (function.role != Role::kMain && function.role != Role::kExported) continue;
    Insert(program, function.entry, PointY(program, start));
    function.entry -= 2;
    if (function.role == Role::kExported) function.saved |= Range(kY, kY + 1);
  }
}

}  // namespace bc100::shrink
