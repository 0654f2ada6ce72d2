// Descriptor heaps: the variables that are the heaps, and the bindings that the pipeline maps to them.
#pragma once

#include <optional>

#include "shader_jit/spirv/operation.h"

namespace tuff::spirv {

// The heap that a variable is, if it is one.
std::optional<DescriptorHeap> heapOf(const Operation& variable);

// Turns a new pointer into memory into one to the start of a heap.
void pointIntoHeap(const Operation& variable, DescriptorHeap heap, Pointer& pointer);

// Turns the pointer of a variable that has a set and a binding into one to what its mapping says.
void applyMapping(const Operation& variable, Pointer& pointer);

// The start of the heap that a pointer leads into.
Value heapAddress(const Pointer& pointer);

// A pointer into a heap, as the element of the heap's binding.
Value heapOffset(const Pointer& pointer);

// The record of an element of a mapped binding. For a combined image sampler, this is the image's.
Value mappedRecord(Operation& op, const Pointer& pointer, Value element);

// The record of such an element's sampler.
Value mappedSampler(Operation& op, const Pointer& pointer, Value element);

// Whether a mapping gives an address in place of a descriptor, and that address.
bool isMappedToAddress(const Pointer& pointer);
Value mappedAddress(Operation& op, const Pointer& pointer);

}  // namespace tuff::spirv
