// The steps from the compiler's assembly to a smaller one, in the order that Shrink() runs them.
// A pass that returns a bool says whether it changed anything.
#pragma once

#include "shrink/program.h"

namespace bc100::shrink {

struct Options {
  std::string near;        ///< See Program::near.
  std::string timed_file;  ///< A function with code from this source file keeps its timing.
  List<std::string> skipped_passes;
  int effort = 100;  ///< How long the two searches run, in percent.
};

/// Throws Refusal for anything that it does not know.
Program Parse(std::string_view assembly, const Options& options);
Operation ParseOperation(std::string_view text);
/// Moves each function's pushes and pops into Function::saved, and checks that no other use of the stack is
/// left.
void RemoveFrames(Program& program);
void MarkUrgentCode(Program& program);

// These need each function to be whole and on its own.
bool RemoveDeadCode(Program& program);
void ReuseValues(Program& program);
void ApplyPeepholes(Program& program);
void TakeShortcuts(Program& program);
void HoistLoads(Program& program);
void AllocateRegisters(Program& program, int effort);
void UseNearData(Program& program);
void AddFrames(Program& program);
void AddStartUp(Program& program);

// These see only the flow of control.
bool SimplifyJumps(Program& program);
/// The part of that which marks jumps to the next instruction, and those that a branch can take over.
void DeleteShortJumps(Program& program);
void ReplaceCallsWithJumps(Program& program);
void MergeTails(Program& program);
void Outline(Program& program);
void ArrangeBlocks(Program& program, int effort);

/// The code's size, with each branch in the shortest form that reaches.
int CountWords(const Program& program);
std::string Print(const Program& program);

std::string Shrink(std::string_view assembly, const Options& options);

}  // namespace bc100::shrink
