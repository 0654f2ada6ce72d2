#include "runtime/compression/tile_cache.h"

namespace tuff {

TileCache& TileCache::ofThisThread() {
  static constinit thread_local TileCache cache{};
  return cache;
}

}  // namespace tuff
