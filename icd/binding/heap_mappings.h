// What takes the place of a pipeline layout in a shader that uses descriptor heaps.
#pragma once

#include <vector>

#include "descriptors/heap_mapping.h"
#include "icd/binding/pipeline_layout.h"

namespace tuff::icd {

// Those in the chain of a stage's or a shader object's create info. Throws an Error for a source that is not known.
std::vector<HeapMapping> heapMappingsOf(const void* next);

// The two heaps, as bindings.
BindingLocations heapLocations();

}  // namespace tuff::icd
