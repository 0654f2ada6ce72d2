"""A runner for the Khronos Vulkan CTS, on any driver."""
