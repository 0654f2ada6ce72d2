// A window that nobody sees.
#include "icd/wsi/surface.h"

namespace tuff::icd {
namespace {

class HeadlessPresenter : public Presenter {
 public:
  void show(const Picture&) override {}
};

class HeadlessWindow : public NativeWindow {
 public:
  std::optional<VkExtent2D> extent() const override { return std::nullopt; }

  VkCompositeAlphaFlagsKHR alphaModes() const override {
    return VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR |
           VK_COMPOSITE_ALPHA_POST_MULTIPLIED_BIT_KHR | VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR;
  }

  std::unique_ptr<Presenter> createPresenter(Device&, VkCompositeAlphaFlagBitsKHR) const override {
    return std::make_unique<HeadlessPresenter>();
  }
};

}  // namespace

extern "C" VkResult vkCreateHeadlessSurfaceEXT(VkInstance instance, const VkHeadlessSurfaceCreateInfoEXT*,
                                               const VkAllocationCallbacks* allocator, VkSurfaceKHR* out) {
  return createSurface(instance, allocator, out, std::make_shared<HeadlessWindow>());
}

}  // namespace tuff::icd
