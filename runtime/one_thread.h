#pragma once

#include "runtime/workers.h"

namespace tuff {

// Workers::forEach(), but if `onOneThread` the caller takes all the items itself, in order.
template <class Task>
void forEachItem(Workers& workers, bool onOneThread, uint32_t items, const Task& task) {
  if (!onOneThread) return workers.forEach(items, task);
  for (uint32_t item = 0; item < items; ++item) task(item, 0);
}

}  // namespace tuff
