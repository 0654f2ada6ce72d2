// Reading and filling pNext chains.
#pragma once

#include <type_traits>

#include "icd/core/structure_types.h"

namespace tuff::icd {

// The first structure of that type from `next` on, or null.
template <class T>
const T* findInChain(const void* next) {
  const auto* link = static_cast<const VkBaseInStructure*>(next);
  while (link != nullptr && link->sType != StructureType<T>::kValue) link = link->pNext;
  return reinterpret_cast<const T*>(link);
}

template <class T>
T* findInChain(void* next) {
  return const_cast<T*>(findInChain<T>(static_cast<const void*>(next)));
}

// One member of a chained structure, or `absent` where the chain has none.
template <class T, class Member>
Member chainedOr(const void* next, Member T::* member, std::type_identity_t<Member> absent) {
  const T* structure = findInChain<T>(next);
  return structure ? structure->*member : absent;
}

// Gives the chain's structure of that type, if it has one, these contents.
template <class T>
void fillInChain(void* next, T contents) {
  T* structure = findInChain<T>(next);
  if (structure == nullptr) return;
  contents.sType = structure->sType;
  contents.pNext = structure->pNext;
  *structure = contents;
}

}  // namespace tuff::icd
