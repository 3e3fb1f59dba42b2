// The order of the passes.
#include <algorithm>

#include "tools/shrink/pairs.h"
#include "tools/shrink/passes.h"
#include "tools/shrink/text.h"

namespace bc100::shrink {
namespace {

constexpr int kHot = 12, kWarm = 5, kLayoutTriesPerRound = 3;

class Pipeline {
 public:
  explicit Pipeline(const Options& options) : options_(options) {
    for (const std::string& pass : options.skipped_passes) {
      if (!Mentions(kPassNames, pass))
        throw Refusal("there is no pass '" + pass + "'. The passes are: " + std::string(kPassNames));
    }
  }

  std::string Run(Program program) const {
    RemoveFrames(program);
    CheckRules(program);
    MarkUrgentCode(program);
    PlaceVariables(program);
    Tidy(program);
    // A search follows an estimate, so each round is judged by what it really comes to.
    Program best = Finished(program);
    const int hot_rounds = std::max(2, options_.rounds / 3);
    for (int round = 0; round < options_.rounds; ++round) {
      Program other = program;
      Search(other, {.seed = static_cast<unsigned>(round), .temperature = round < hot_rounds ? kHot : kWarm});
      Program finished = Finished(other);
      if (CountWords(finished) > CountWords(best)) continue;
      best = std::move(finished);
      program = std::move(other);
    }
    if (Wants("blocks")) ArrangeBlocks(best, kLayoutTriesPerRound * (options_.rounds + 2));
    return (options_.short_start ? ShortStartUp(best) : "") + Print(best);
  }

 private:
  bool Wants(std::string_view pass) const { return std::ranges::count(options_.skipped_passes, pass) == 0; }

  void Tidy(Program& program) const {
    for (int size = program.size() + 1; program.size() < size;) {
      size = program.size();
      if (Wants("values")) ReuseValues(program);
      if (Wants("shortcuts")) TakeShortcuts(program);
      SimplifyJumps(program);
      if (Wants("peepholes")) ApplyPeepholes(program);
      if (Wants("branches")) RemoveRepeatedTests(program);
      while (Wants("dead_code") && RemoveDeadCode(program)) continue;
    }
  }

  void Search(Program& program, Annealing annealing) const {
    if (Wants("registers")) {
      SplitPairs(program);
      RemoveDeadCode(program);
      AllocateRegisters(program, annealing);
      RemoveDeadCode(program);
      JoinPairs(program);
      Tidy(program);
    }
    if (Wants("branches")) HoistLoads(program);
    if (Wants("schedule")) Schedule(program, annealing);
    if (Wants("peepholes")) JoinPairs(program);
    Tidy(program);
  }

  Program Finished(Program program) const {
    if (Wants("registers")) AllocateRegisters(program, {});
    if (Wants("branches")) FuseTests(program);
    if (Wants("windows")) UseWindows(program);
    AddFrames(program);
    for (const bool outline : {Wants("outline"), false}) {
      if (Wants("calls")) ReplaceCallsWithJumps(program);
      if (Wants("tails")) MergeTails(program);
      if (outline) Outline(program);
    }
    return program;
  }

  const Options& options_;
};

}  // namespace

std::string Shrink(std::string_view assembly, const Options& options) {
  return Pipeline(options).Run(Parse(assembly, options));
}

}  // namespace bc100::shrink
