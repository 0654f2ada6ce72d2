#pragma once

#include "tools/sample/scene.h"

namespace tuff::sample {

// What traceScene() needs of a device.
DeviceOptions rayTracingDevice();

// As renderScene(), but by paths through a ray-tracing pipeline.
Image traceScene(const Device& device, const Scene& scene, VkExtent2D size);

}  // namespace tuff::sample
