// The instructions that shaders get on aarch64. These run on either architecture.
#include "conformance/support/catch.h"
#include "conformance/unit/shader_jit/kernel.h"

namespace tuff {
namespace {

std::string assemblyOf(Cpu cpu, const std::string& body) {
  const Kernel kernel(R"(
    #extension GL_EXT_shader_explicit_arithmetic_types : require
    #extension GL_EXT_spirv_intrinsics : require
    #extension GL_KHR_shader_subgroup_shuffle : require
    spirv_instruction(extensions = ["SPV_KHR_integer_dot_product"], capabilities = [6018, 6019], id = 4450)
    int dotBytes(int a, int b, spirv_literal int format);
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Words { int words[]; };
    layout(binding = 1) buffer Floats { float floats[]; };
    layout(binding = 2) buffer Halves { float16_t halves[]; };
    void main() {
      uint i = gl_GlobalInvocationID.x;
    )" + body + "}");
  return kernel.listings(cpu).assembly;
}

TEST_CASE("code for Armv8.0 has none of the later instructions") {
  const std::string body =
      "words[i] = dotBytes(words[i], atomicAdd(words[0], 1), 0); "
      "precise float16_t square = halves[i] * halves[i]; halves[i] = square;";
  const std::string later = assemblyOf(Cpu::Dotprod, body);
  const std::string plain = assemblyOf(Cpu::Neon, body);
  for (const char* instruction : {"sdot", "ldadd"}) {
    CHECK(countOf(later, instruction) != 0);
    CHECK(countOf(plain, instruction) == 0);
  }
  CHECK(countOf(later, "fcvtl") == 0);
  CHECK(countOf(plain, "fcvtl") != 0);
}

TEST_CASE("on Arm, a shuffle is a table look-up for each register") {
  CHECK(countOf(assemblyOf(Cpu::Neon, "floats[i] = subgroupShuffle(floats[i], uint(words[i]));"), "\ttbl\t") % 4 == 0);
  CHECK(countOf(assemblyOf(Cpu::Neon, "floats[i] = subgroupShuffle(floats[i], uint(words[i]));"), "\ttbl\t") != 0);
}

TEST_CASE("on Arm, a conversion saturates with no comparison") {
  const std::string assembly = assemblyOf(Cpu::Neon, "words[i] = int(floats[i]);");
  CHECK(countOf(assembly, "fcvtzs\tv") != 0);
  CHECK(countOf(assembly, "fcm") == 0);
}

TEST_CASE("on Arm, no choice between floats becomes an instruction that treats signalling NaNs differently") {
  const std::string assembly =
      assemblyOf(Cpu::Neon, "floats[i] = min(floats[i], 2.0) + (floats[0] > 3 ? floats[0] : 3);");
  CHECK(countOf(assembly, "fminnm") + countOf(assembly, "fmaxnm") == 0);
}

}  // namespace
}  // namespace tuff
