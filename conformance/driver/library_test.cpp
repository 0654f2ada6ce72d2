#include <elf.h>

#include <algorithm>
#include <span>

#include "conformance/support/driver.h"

namespace tuff::client {
namespace {

std::string libraryImage() {
  const std::string manifest = manifestPath();
  return readFile(manifest.substr(0, manifest.rfind('/')) + "/libvulkan_tuff.so");
}

template <typename T>
std::span<const T> arrayAt(const std::string& image, size_t offset, size_t count) {
  return {reinterpret_cast<const T*>(image.data() + offset), count};
}

std::vector<std::string> exportedSymbols(const std::string& image) {
  const Elf64_Ehdr& header = arrayAt<Elf64_Ehdr>(image, 0, 1)[0];
  const auto sections = arrayAt<Elf64_Shdr>(image, header.e_shoff, header.e_shnum);
  const Elf64_Shdr& table = *std::ranges::find(sections, SHT_DYNSYM, &Elf64_Shdr::sh_type);
  const char* const strings = image.data() + sections[table.sh_link].sh_offset;
  std::vector<std::string> names;
  for (const Elf64_Sym& symbol : arrayAt<Elf64_Sym>(image, table.sh_offset, table.sh_size / sizeof(Elf64_Sym))) {
    // Arm's linker lists some sections there too, as local symbols.
    if (symbol.st_shndx != SHN_UNDEF && ELF64_ST_BIND(symbol.st_info) != STB_LOCAL)
      names.emplace_back(strings + symbol.st_name);
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

TEST_CASE("the library exports the loader's entry points and nothing else") {
  CHECK(exportedSymbols(libraryImage()) == std::vector<std::string>{"vk_icdGetInstanceProcAddr",
                                                                    "vk_icdGetPhysicalDeviceProcAddr",
                                                                    "vk_icdNegotiateLoaderICDInterfaceVersion"});
}

TEST_CASE("the manifest leads to a CPU device named Tuff, with subgroups of 16") {
  const TestDevice device;
  CHECK(std::string(device.properties().deviceName).starts_with("Tuff"));
  CHECK(device.properties().deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU);
  CHECK(device.properties<VkPhysicalDeviceSubgroupProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES)
            .subgroupSize == 16);
}

}  // namespace tuff::client
