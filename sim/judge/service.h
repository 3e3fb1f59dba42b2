// Judges whether packs got their charge, and whether the charger told the truth about them.
#pragma once

#include <chrono>

#include "sim/judge/invariants.h"

namespace bc100::sim {

/// A pack as it goes into a bay.
struct Arrival {
  bool sound = false;
  Phase shown = Phase::kEmpty;  ///< What the charger then shows for the bay.
  bool is_another = true;       ///< It is not the pack that came out.
  double emf_mv = 0;
};

/// One bay's pack in true values, beside what the charger shows for it.
struct BayService {
  double charge_percent = 0;
  double emf_mv = 0;
  BayStatus shown{};
  bool out_of_sight = false;  ///< The one measuring path is switched to the other bay.
  bool supply_has_sagged = false;
  bool long_stored = false;
};

class Service {
 public:
  /// Breaches are reported to `invariants`. The charger has `notice` to find a new pack.
  Service(Invariants& invariants, std::chrono::seconds notice) : invariants_{invariants}, notice_{notice} {}

  void OnInsertion(Bay bay, const Arrival& arrival);
  /// Whenever the bay's relay is closed on a pack.
  void OnLook(Bay bay, double emf_mv) { seen_[bay] = {.at_look_mv = emf_mv, .latest_mv = emf_mv}; }
  /// For each second in which the bay holds a pack and the charger has power.
  void OnSecond(double at_s, Bay bay, const BayService& now);
  /// For a bay that holds a pack when the charger has nothing more to do.
  void OnEnd(double at_s, Bay bay, const BayService& now);

 private:
  struct Stay {
    bool sound = false;
    Phase inherited = Phase::kUnseen;  ///< What was shown as the pack went in.
    std::chrono::seconds left{};       ///< For which that may still stand.
    bool passes_for_the_last = false;  ///< Then it may stand for good.

    [[nodiscard]] bool CannotBeKnown(Phase shown) const { return passes_for_the_last && shown == inherited; }
  };

  /// The voltages that the charger may expect of the pack that it last saw.
  struct Seen {
    double at_look_mv = 0;
    double latest_mv = 0;

    [[nodiscard]] bool Covers(double emf_mv) const;
  };

  Invariants& invariants_;
  std::chrono::seconds notice_;
  PerBay<Stay> stays_;
  PerBay<Seen> seen_;
};

}  // namespace bc100::sim
