// Which pack is in the active bay.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// Asks the DS2502 (if `ask_chip`), then the RID table, whose last row is the default. Selects the pack's
/// profile and fills `record.pack`, or says why the pack may not be charged.
Reason Identify(Charger& charger, bool ask_chip);

/// Whether the master waits for a DS2502 page from the bay that is connected.
bool PageIsWanted(const Charger& charger);

/// Fetches that page, if there is one. Only with the current off.
void ServePage(Charger& charger);

}  // namespace bc100
