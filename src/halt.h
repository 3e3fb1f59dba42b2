// Whether the stage is over.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// One tick of every guard, and once a second the stage's own conditions. kNone means go on.
Reason HaltNow(Charger& charger);

}  // namespace bc100
