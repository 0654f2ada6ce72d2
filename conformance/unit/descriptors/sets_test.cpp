#include <array>
#include <cstring>

#include "base/error.h"
#include "conformance/support/catch.h"
#include "descriptors/set_pool.h"

namespace tuff {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkDescriptorType kDynamic = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
constexpr VkDescriptorType kCombined = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
constexpr VkDescriptorType kInline = VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
constexpr VkDescriptorType kMutable = VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
constexpr VkDescriptorBindingFlags kVariable = VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;

std::array<std::byte, 256> data;
const Texture kTexture{};

const Sampler* sampler(size_t index) { return reinterpret_cast<const Sampler*>(&data[index]); }

std::shared_ptr<const SetLayout> layoutOf(std::vector<SetBinding> bindings) {
  return std::make_shared<const SetLayout>(std::move(bindings));
}

// A set, read as a shader would read it.
class TestSet {
 public:
  explicit TestSet(std::vector<SetBinding> bindings, uint32_t variableCount = 0)
      : set_(pool_.allocate(layoutOf(std::move(bindings)), variableCount).value()) {
    set_.layout->appendLocations(0, locations);
  }

  const SetView* operator->() const { return &set_.view; }

  template <class Record>
  Record read(size_t location, size_t element = 0) const {
    return reinterpret_cast<const Record*>(set_.view.memory() + locations[location].offset)[element];
  }

  std::vector<BindingLocation> locations;

 private:
  static constexpr std::array kSizes{VkDescriptorPoolSize{kStorage, 2'000'000}};
  SetPool pool_{1, kSizes, 4};
  SetPool::Set set_;
};

TEST_CASE("a new set holds null descriptors of every type") {
  const TestSet set({{0, kMutable, 2}});
  CHECK(set.read<BufferRecord>(0, 1).size == 0);
  CHECK(&set.read<ImageRecord>(0, 1).texture() == &kNullTexture);
}

TEST_CASE("a null buffer has no size, whatever range came with it") {
  const TestSet set({{0, kStorage, 1}});
  set->at(0, 0).writeBuffer(data.data(), 8);
  set->at(0, 0).writeBuffer(nullptr, VK_WHOLE_SIZE);
  CHECK(set.read<BufferRecord>(0).size == 0);
}

TEST_CASE("a write runs on into the next binding that is not empty") {
  const TestSet set({{7, kStorage, 2}, {5, kStorage, 0}, {3, kStorage, 2}});
  SetCursor cursor = set->at(3, 1);
  for (uint32_t size = 1; size <= 4; ++size) cursor.writeBuffer(data.data(), size);
  CHECK(set.read<BufferRecord>(0, 0).size == 0);
  CHECK(set.read<BufferRecord>(0, 1).size == 1);
  CHECK(set.read<BufferRecord>(1, 0).size == 2);
  CHECK(set.read<BufferRecord>(1, 1).size == 3);
}

TEST_CASE("an immutable sampler survives writes and copies") {
  const TestSet set({{0, kCombined, 2, 0, {sampler(0), sampler(1)}}, {1, kCombined, 1}});
  CHECK(set.read<ImageRecord>(0, 1).sampler() == sampler(1));

  set->at(0, 0).writeImage(&kTexture, sampler(9));
  set->at(1, 0).writeImage(&kTexture, sampler(9));
  set->at(0, 1).copy(set->at(1, 0), 1);
  CHECK(set.read<ImageRecord>(0, 0).sampler() == sampler(0));
  CHECK(set.read<ImageRecord>(0, 1).sampler() == sampler(1));
  CHECK(&set.read<ImageRecord>(0, 1).texture() == &kTexture);
  CHECK(set.read<ImageRecord>(1).sampler() == sampler(9));
}

TEST_CASE("a copy gives each mutable descriptor its source's type") {
  const TestSet from({{0, kMutable, 2}});
  const TestSet to({{0, kMutable, 1}, {1, kMutable, 1}});
  from->at(0, 0).writeBuffer(data.data(), 12);
  from->at(0, 1).writeImage(&kTexture, nullptr);
  to->at(0, 0).copy(from->at(0, 0), 2);
  CHECK(to.read<BufferRecord>(0).size == 12);
  CHECK(&to.read<ImageRecord>(1).texture() == &kTexture);
  CHECK(to.locations[0].partiallyBound);
}

TEST_CASE("a buffer's record is the null texture, and an image's or a sampler's is a buffer of size zero") {
  const TestSet set({{0, kMutable, 3}});
  const Texture onStack{.shape = TextureShape::Volume};
  set->at(0, 0).writeBuffer(data.data(), kMaxResourceBytes - 1);
  set->at(0, 1).writeImage(&onStack, nullptr);
  set->at(0, 2).writeImage(nullptr, sampler(3));
  CHECK(&set.read<ImageRecord>(0, 0).texture() == &kNullTexture);
  CHECK(&set.read<ImageRecord>(0, 1).texture() == &onStack);
  CHECK(&set.read<ImageRecord>(0, 2).texture() == &kNullTexture);
  CHECK(set.read<BufferRecord>(0, 1).size == 0);
  CHECK(set.read<BufferRecord>(0, 2).size == 0);
}

TEST_CASE("an inline uniform block reads as a buffer, and copies by the byte") {
  const TestSet from({{0, kInline, 12}});
  const TestSet to({{0, kStorage, 1}, {1, kInline, 64, kVariable}}, 8);
  from->at(0, 4).writeBytes(std::as_bytes(std::span("abcdefgh", 8)));
  to->at(1, 4).copy(from->at(0, 8), 4);

  const auto block = to.read<BufferRecord>(1);
  CHECK(block.size == 8);
  CHECK(std::memcmp(block.address, "\0\0\0\0efgh", 8) == 0);
  CHECK(to.locations[1].count == 1);
  CHECK_FALSE(to.locations[1].variableCount);
}

TEST_CASE("a dynamic offset moves the base, keeps the range and leaves a null buffer null") {
  const TestSet set({{0, kStorage, 1}, {4, kDynamic, 1}, {2, kDynamic, 2}});
  set->at(2, 1).writeBuffer(data.data(), 16);
  set->at(4, 0).writeBuffer(data.data(), 32);
  std::array<BufferRecord, 3> table{};
  set->bindDynamicBuffers(std::array{8U, 64U, 128U}, table);

  CHECK(table[0].address == nullptr);
  CHECK(table[1].address == &data[64]);
  CHECK(table[2].address == &data[128]);
  CHECK(table[2].size == 32);
  CHECK(set.locations[2].table == kMaxDescriptorSets);
  CHECK(set.locations[2].offset == 2 * kRecordBytes);
}

TEST_CASE("a million descriptors fit in a variable-sized binding") {
  const TestSet set({{0, kStorage, 1 << 30, kVariable}}, 1'000'000);
  set->at(0, 999'999).writeBuffer(data.data(), 4);
  CHECK(reinterpret_cast<const SetHeader*>(set->memory())->variableCount == 1'000'000);
  CHECK(set.read<BufferRecord>(0, 999'999).size == 4);
}

TEST_CASE("an empty variable-sized binding keeps one null record") {
  const TestSet set({{0, kStorage, 8, kVariable}}, 0);
  set->at(0, 0).writeBuffer(data.data(), 4);
  CHECK(set->layout().bytes(0) == sizeof(SetHeader) + kRecordBytes);
  CHECK(set.read<BufferRecord>(0).size == 0);
}

TEST_CASE("a layout that does not fit in a set is refused") {
  CHECK_NOTHROW(layoutOf({{0, kStorage, kMaxSetDescriptors}}));
  CHECK_THROWS_AS(layoutOf({{0, kStorage, UINT32_MAX}, {1, kStorage, 2}}), Error);
}

TEST_CASE("a pool holds what it was sized for, and has room again when a set is freed") {
  const std::array sizes{VkDescriptorPoolSize{kStorage, 20}, VkDescriptorPoolSize{kInline, 8}};
  const auto layout = layoutOf({{0, kStorage, 10}, {1, kInline, 4}});
  SetPool pool(2, sizes, 2);
  auto first = pool.allocate(layout, 0);
  const auto second = pool.allocate(layout, 0);
  REQUIRE((first && second));
  CHECK_FALSE(pool.allocate(layout, 0));

  first.reset();
  CHECK_FALSE(pool.allocate(layoutOf({{0, kStorage, 100}}), 0));
  CHECK(pool.allocate(layout, 0));
}

}  // namespace
}  // namespace tuff
