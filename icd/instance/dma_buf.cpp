#include "icd/instance/dma_buf.h"

#include <fcntl.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "icd/instance/limits.h"

namespace tuff::icd {
namespace {

bool canMakeAndMap() {
  const FileDescriptor memory(memfd_create("tuff-probe", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (!memory.isOpen() || ftruncate(memory.get(), kPageBytes) != 0 ||
      fcntl(memory.get(), F_ADD_SEALS, F_SEAL_SHRINK) != 0)
    return false;
  const FileDescriptor buffer = makeDmaBuf(memory.get(), 0, kPageBytes);
  if (!buffer.isOpen()) return false;
  void* page = mmap(nullptr, kPageBytes, PROT_READ | PROT_WRITE, MAP_SHARED, buffer.get(), 0);
  return page != MAP_FAILED && munmap(page, kPageBytes) == 0;
}

}  // namespace

FileDescriptor makeDmaBuf(int memoryFile, uint64_t offset, uint64_t bytes) {
  const FileDescriptor device(open("/dev/udmabuf", O_RDWR | O_CLOEXEC));
  if (!device.isOpen()) return {};
  udmabuf_create request{
      .memfd = static_cast<uint32_t>(memoryFile), .flags = UDMABUF_FLAGS_CLOEXEC, .offset = offset, .size = bytes};
  return FileDescriptor(ioctl(device.get(), UDMABUF_CREATE, &request));
}

bool hasDmaBufs() {
  static const bool works = canMakeAndMap();
  return works;
}

}  // namespace tuff::icd
