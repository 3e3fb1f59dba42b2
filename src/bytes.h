// memset and memcpy for up to 255 bytes. The compiler would write its own out in full at every use.
#pragma once

#include <stdint.h>

namespace bc100 {

/// `count` is at least 1.
void ClearBytes(void* to, uint8_t count);

/// Always from the lowest address up, which is what lets a master start reading the snapshot meanwhile.
void CopyBytes(void* to, const void* from, uint8_t count);

template <typename T>
void Clear(T& object) {
  ClearBytes(&object, sizeof(T));
}

template <typename T>
void CopyObject(T& to, const T& from) {
  CopyBytes(&to, &from, sizeof(T));
}

}  // namespace bc100
