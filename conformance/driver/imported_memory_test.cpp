// Memory that comes from outside the driver, and the count of all memory.
#include <sys/mman.h>
#include <sys/resource.h>

#include <numeric>

#include <unistd.h>
#include "conformance/support/driver.h"
#include "conformance/support/emulation.h"
#include "conformance/support/presenting.h"

namespace tuff::client {
namespace {

const size_t kPage = getpagesize();
constexpr auto kHostAllocation = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
constexpr auto kOpaqueFd = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;

const DeviceOptions kImportsHostMemory{.extensions = {"VK_EXT_external_memory_host"}};

// Pages between two that cannot be touched. Each byte holds the low bits of its offset.
class GuardedPages {
 public:
  explicit GuardedPages(size_t bytes = kPage)
      : bytes_(bytes),
        mapping_(
            static_cast<uint8_t*>(mmap(nullptr, bytes + 2 * kPage, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    mprotect(data(), bytes, PROT_READ | PROT_WRITE);
    std::iota(data(), data() + bytes, 0);
  }
  GuardedPages(const GuardedPages&) = delete;
  GuardedPages& operator=(const GuardedPages&) = delete;
  ~GuardedPages() { munmap(mapping_, bytes_ + 2 * kPage); }

  uint8_t* data() const { return mapping_ + kPage; }

 private:
  size_t bytes_;
  uint8_t* mapping_;
};

struct Texel {
  VkFormat format;
  uint32_t bytes;
  uint32_t lastRed;  // Of the one that ends where the page does.
};

constexpr Texel kTexels[] = {
    {VK_FORMAT_R8_UINT, 1, 0xff},
    {VK_FORMAT_R16_UINT, 2, 0xfffe},
    {VK_FORMAT_R8G8B8_UINT, 3, 0xfd},
    {VK_FORMAT_R32_UINT, 4, 0xfffefdfc},
    {VK_FORMAT_R16G16B16_UINT, 6, 0xfbfa},
    {VK_FORMAT_R32G32_UINT, 8, 0xfbfaf9f8},
    {VK_FORMAT_R32G32B32_UINT, 12, 0xf7f6f5f4},
    {VK_FORMAT_R32G32B32A32_UINT, 16, 0xf3f2f1f0},
};

Owned<VkDeviceMemory> allocate(const Device& device, VkDeviceSize bytes, const void* next = nullptr) {
  return device.allocate({bytes, 1, 1}, true, next);
}

VkPhysicalDeviceMemoryBudgetPropertiesEXT budgetOf(const Instance& instance) {
  VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
  VkPhysicalDeviceMemoryProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
  vkGetPhysicalDeviceMemoryProperties2(instance.physicalDevice(), &all);
  CHECK(budget.heapBudget[0] > 0);
  CHECK(budget.heapBudget[0] <= all.memoryProperties.memoryHeaps[0].size);
  return budget;
}

}  // namespace

TEST_CASE("a vertex at the very end of imported host memory is fetched without passing it") {
  DeviceOptions options = kImportsHostMemory;
  options.robustness.bufferAccess = GENERATE(false, true);
  const TestDevice device(options);
  const GuardedPages pages;
  const Buffer vertices(device, kPage, {.hostMemory = pages.data()});
  const Image target(device, {});
  for (const Texel& texel : kTexels) {
    for (const uint32_t count : {1, 40}) {
      const Buffer seen(device, Words(count));
      render(device, {.colors = {&target}},
             {.vertex = R"(
                layout(location = 0) in uint red;
                layout(binding = 0) buffer Seen { uint seen[]; };
                void main() { seen[gl_VertexIndex] = red; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; })",
              .fragment = "void main() {}",
              .vertexBindings = {{0, texel.bytes}},
              .vertexAttributes = {{0, 0, texel.format}},
              .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
             [&](Commands& commands) {
               commands.bindVertices(vertices, 0, kPage - count * texel.bytes);
               commands.draw(count);
             },
             {storageBuffer(seen)});
      CHECK(seen.read().back() == texel.lastRed);
    }
  }
}

TEST_CASE("a texel at the very end of imported host memory is read without passing it") {
  const TestDevice device(kImportsHostMemory);
  const GuardedPages pages;
  const Buffer texels(device, kPage, {.usage = VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT, .hostMemory = pages.data()});
  for (const Texel& texel : kTexels) {
    const Owned<VkBufferView> view = texels.createView(texel.format, kPage - 16 * texel.bytes);
    const Words reds = evaluate(device, 5, "layout(binding = 1) uniform usamplerBuffer texels;",
                                "result = texelFetch(texels, 15 - int(i) * 3).r;", {uniformTexelBuffer(view)});
    CHECK(reds[0] == texel.lastRed);
  }
}

TEST_CASE("shaders, transfers and draws stay inside a buffer of imported host memory") {
  const TestDevice device(kImportsHostMemory);
  const GuardedPages pages;
  const Buffer buffer(device, kPage, {.hostMemory = pages.data()});
  const Words sums =
      evaluate(device, 7, R"(
    #extension GL_EXT_scalar_block_layout : require
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    #extension GL_EXT_shader_8bit_storage : require
    layout(binding = 1, scalar) buffer Bytes { uint8_t bytes[]; };
    layout(binding = 1, scalar) buffer Triples { uint first; uvec3 triples[]; };)",
               "result = uint(bytes[4089 + i]) + bytes[4095 - i * i] + triples[334 + i].z;", {storageBuffer(buffer)});
  CHECK(sums.back() == 0xff + (0xff - 36) + 0xfffefdfc);

  const Image image(device, {.format = VK_FORMAT_R8_UINT, .width = 5, .height = 4});
  const VkBufferImageCopy last{kPage - 20, 0, 0, image.subresource(), {}, image.extent()};
  run(device, [&](Commands& commands) {
    vkCmdCopyBufferToImage(commands, buffer, image, VK_IMAGE_LAYOUT_GENERAL, 1, &last);
    commands.barrier();
    vkCmdFillBuffer(commands, buffer, kPage - 100, VK_WHOLE_SIZE, 0);
    commands.barrier();
    vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &last);
  });
  CHECK(Words(pages.data() + kPage - 21, pages.data() + kPage - 19) == Words{0, 0xec});
  CHECK(pages.data()[kPage - 1] == 0xff);

  const Corners whole = rectangle(0, 0, 1, 1);
  std::iota(reinterpret_cast<uint16_t*>(pages.data() + kPage) - 6, reinterpret_cast<uint16_t*>(pages.data() + kPage),
            0);
  CHECK(painted(device, {1, 1}, whole, {}, [&](Commands& commands) {
          vkCmdBindIndexBuffer(commands, buffer, kPage - 12, VK_INDEX_TYPE_UINT16);
          vkCmdDrawIndexed(commands, 6, 1, 0, 0, 0);
        }) == rows({"W"}));
}

TEST_CASE("an image at either end of imported host memory is filtered and blitted without passing it") {
  const TestDevice device(kImportsHostMemory);
  const VkFormat format = GENERATE(VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R16G16B16A16_UNORM);
  const VkExternalMemoryImageCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr,
                                                 kHostAllocation};
  const Owned<VkImage> image(device, vkCreateImage, vkDestroyImage,
                             {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .pNext = &external,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format,
                              .extent = {64, 4, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(device, image, &needs);
  const GuardedPages pages;
  std::memset(pages.data(), 0xff, kPage);
  const VkImportMemoryHostPointerInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr,
                                                kHostAllocation, pages.data()};
  const Owned<VkDeviceMemory> memory = allocate(device, kPage, &import);
  const VkDeviceSize lastOffset = (kPage - needs.size) / needs.alignment * needs.alignment;
  check(vkBindImageMemory(device, image, memory, GENERATE(false, true) ? lastOffset : 0));

  const Image target(device, {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 100, .height = 9});
  const auto isAllRed = [&] {
    return std::ranges::all_of(target.read(), [](uint32_t texel) { return (texel & 0xff) == 0xff; });
  };
  const VkImageBlit whole{target.subresource(), {{}, {64, 4, 1}}, target.subresource(), {{}, {100, 9, 1}}};
  run(device, [&](Commands& commands) {
    changeLayout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, target, VK_IMAGE_LAYOUT_GENERAL, 1, &whole,
                   VK_FILTER_LINEAR);
  });
  CHECK(isAllRed());

  const Owned<VkImageView> view(device, vkCreateImageView, vkDestroyImageView,
                                {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                 nullptr,
                                 0,
                                 image,
                                 VK_IMAGE_VIEW_TYPE_2D,
                                 format,
                                 {},
                                 target.wholeRange()});
  const Sampler sampler =
      createSampler(device, {.filter = VK_FILTER_LINEAR, .addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
  shade(device, target, R"(
    layout(binding = 0) uniform sampler2D image;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = texture(image, uv * 1.2 - 0.1); })",
        {combinedSampler(view, sampler)});
  CHECK(isAllRed());
}

TEST_CASE("a process can import more allocations than it may have descriptors") {
  if (skipsUnderEmulation("QEMU cannot duplicate a mapping, so each import keeps its descriptor")) return;
  CHECK(statusOfChild([] {
          const TestDevice device({.extensions = {"VK_KHR_external_memory_fd"}});
          const rlimit few{64, 64};
          setrlimit(RLIMIT_NOFILE, &few);
          const VkExportMemoryAllocateInfo exportable{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr,
                                                      kOpaqueFd};
          std::vector<Owned<VkDeviceMemory>> imports;
          while (imports.size() < 200) {
            const Owned<VkDeviceMemory> original = allocate(device, 100, &exportable);
            const VkMemoryGetFdInfoKHR request{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, original, kOpaqueFd};
            VkImportMemoryFdInfoKHR file{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kOpaqueFd};
            check(device.function<PFN_vkGetMemoryFdKHR>("vkGetMemoryFdKHR")(device, &request, &file.fd));
            imports.push_back(allocate(device, 100, &file));
          }
          return 0;
        }) == 0);
}

TEST_CASE("every instance counts the memory of the whole process, and the budget includes it") {
  const TestDevice device;
  const TestInstance other;
  const VkDeviceSize before = budgetOf(other).heapUsage[0];
  {
    const Owned<VkDeviceMemory> memory = allocate(device, 1 << 20);
    const auto budget = budgetOf(other);
    CHECK(budget.heapUsage[0] == before + (1 << 20));
    CHECK(budget.heapBudget[0] >= budget.heapUsage[0]);
  }
  CHECK(budgetOf(other).heapUsage[0] == before);
}

}  // namespace tuff::client
