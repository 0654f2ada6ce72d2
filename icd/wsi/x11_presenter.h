#pragma once

#include "icd/wsi/native_window.h"
#include "icd/wsi/x11_connection.h"

namespace tuff::icd {

// Shows pictures through shared memory where the server has it, and else over the socket. It does not pace them.
std::unique_ptr<Presenter> createX11Presenter(Device& device, const X11Connection& connection, xcb_window_t window,
                                              X11Pixels pixels);

}  // namespace tuff::icd
