#include "src/link.h"

bc100::Status bc100_status;

namespace bc100 {

PackPage pack_page;
Link master_link;

}  // namespace bc100
