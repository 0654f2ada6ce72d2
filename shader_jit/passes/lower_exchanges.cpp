// Makes each Exchange a store, a Rendezvous and a load for each batch of the subgroup.
//
// Every Exchange has memory of its own, with a place for each batch of the workgroup. So a batch that has gone on to
// the next one overwrites nothing that its peers have yet to read, and keepLoopsInStep() sees that it cannot come round
// to the same one.
#include "base/arithmetic.h"
#include "base/lanes.h"
#include "shader_jit/ir/rewriter.h"
#include "shader_jit/ir/value.h"
#include "shader_jit/passes/passes.h"
#include "shader_jit/passes/shapes.h"

namespace tuff::ir {
namespace {

class ExchangeLowerer final : public Rewriter {
 public:
  ExchangeLowerer(Function& function, const Shapes& shapes)
      : Rewriter(function, InPlace()), shapes_(shapes), placesPerSubgroup_(program().info.subgroupSize / kLanes) {}

 private:
  // The places of one value.
  struct Array {
    Type type;
    bool isScalar;
    uint32_t start;  // From the start of the shared memory.
    uint32_t stride;
  };

  void rewrite(const Instruction& old) override {
    if (old.op != Op::Exchange) return copy(old);
    const size_t count = old.operands.size() / 2;
    std::vector<Array> arrays;
    arrays.reserve(count);
    for (const Instruction* value : old.values().first(count)) arrays.push_back(publish(*value));
    builder().emit(Op::Rendezvous, Type::Void);
    const Value peers = builder().emit(Op::Peers, Type::I32);
    for (size_t result = 0; result < old.results.size(); ++result) {
      const auto part = static_cast<uint32_t>(result / count);
      const Value standIn = valueOf(old.operands[count + result % count]);
      const Value word = read(arrays[result % count], part);
      const Value value = standIn.type() == Type::Bool ? notEqual(word, 0) : word;
      bind(*old.results[result], select(notEqual(peers & 1U << part, 0), value, standIn));
    }
  }

  Array allocate(Type type, bool isScalar) {
    const uint32_t stride = isScalar ? sizeof(uint64_t) : kLanes * std::max(byteWidth(type), 4U);
    const uint32_t places = alignUp(subgroupsPerBatch(program().info), placesPerSubgroup_);
    const uint32_t start = alignUp<uint32_t>(program().info.sharedBytes, sizeof(Slot)) + program().exchangeBytes;
    program().exchangeBytes += alignUp<uint32_t>(places * stride, sizeof(Slot));
    return {type, isScalar, start, stride};
  }

  Array publish(const Instruction& old) {
    const Value value = old.type == Type::Bool ? resizeUnsigned(Type::I32, valueOf(&old)) : valueOf(&old);
    const Array array = allocate(value.type(), shapes_.of(&old).isUniform());
    const Value place = placeOf(array, builder().system(SystemValue::SubgroupIndex));
    builder().emit(array.isScalar ? Op::StoreScalar : Op::StoreLanes, Type::Void, {place, value},
                   {.immediate = array.start});
    return array;
  }

  Value read(const Array& array, uint32_t part) {
    const Value first = placeOf(array, builder().system(SystemValue::SubgroupIndex) & ~(placesPerSubgroup_ - 1));
    return builder().emit(array.isScalar ? Op::LoadScalar : Op::LoadLanes, array.type, {first},
                          {.immediate = array.start + part * array.stride});
  }

  Value placeOf(const Array& array, Value batch) {
    return builder().system(SystemValue::SharedMemory) + resizeUnsigned(Type::I64, batch * array.stride);
  }

  const Shapes& shapes_;
  const uint32_t placesPerSubgroup_;
};

}  // namespace

void lowerExchanges(Function& function) {
  if (batchesPerSubgroup(function.program().info) == 1) return;
  const Shapes shapes(function);
  ExchangeLowerer(function, shapes).run();
}

}  // namespace tuff::ir
