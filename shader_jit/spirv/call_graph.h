#pragma once

#include <deque>
#include <map>
#include <unordered_map>

#include "shader_jit/spirv/module.h"

namespace tuff::spirv {

class Translator;

// Decides which functions stay functions, and keeps the list of those that are still to be made.
//
// Inlining gives the fastest code, so a function stays only where its copies would be long to compile, or where the
// module asks for that.
class CallGraph {
 public:
  struct Facts {
    uint32_t callCount = 0;
    uint64_t weight = 0;      // With the calls in it that are inlined.
    bool mustInline = false;  // It has a barrier in it, or a recursion that the inliner will refuse.
    bool terminates = false;  // It may end the invocation.
    bool staysFunction = false;
  };

  // A function of the IR. A parameter that points to a global variable is no parameter of it, so each choice of those
  // has its own.
  struct Instance {
    Id function;
    std::vector<Id> globals;  // By parameter, and zero for one that is passed.

    auto operator<=>(const Instance&) const = default;
  };

  void survey(Translator& translator, Id entryPoint);
  const Facts& of(Id function) const { return facts_.at(function); }

  // The index in Program::functions.
  uint32_t indexOf(Translator& translator, const Instance& instance);

  // Those that indexOf() has met and nobody has made yet.
  std::deque<std::pair<Instance, uint32_t>> pending;

 private:
  enum class State : uint8_t { New, Open, Done };

  void countCalls(const Module& module, Id entryPoint);
  const Facts& weigh(Translator& translator, Id function);

  std::unordered_map<Id, Facts> facts_;
  std::unordered_map<Id, State> states_;
  std::map<Instance, uint32_t> indices_;
};

}  // namespace tuff::spirv
