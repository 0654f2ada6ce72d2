// TUFF_SUPPRESSIONS and TUFF_SARIF.
#include <fstream>

#include "base/text.h"
#include "conformance/support/robustness.h"

namespace tuff::client {
namespace {

const Validation kQuickly{.offBecause = "the layer takes longer than the test"};

// Lines 4 and 5 are out of bounds.
const Spirv& faultyModule() {
  static const Spirv kModule = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, R"(#version 460
    layout(binding = 0) buffer Data { uint data[]; };
    void main() {
      data[7] = 1;
      data[8] = 2;
    })",
                                           {.debugInfo = DebugInfo::Lines, .fileName = "src/my shaders/blur.comp"});
  return kModule;
}

std::vector<std::string> reportsOfFaultyShader(const char* pipelineName = "tone map") {
  const TestDevice device({}, kQuickly);
  const Buffer data(device, 4);
  const DescriptorSet set(device, {storageBuffer(data)});
  const Pipeline pipeline = Pipeline::compute(device, {.shader = faultyModule(), .sets = {set.layout()}});
  device.setName(VK_OBJECT_TYPE_PIPELINE, static_cast<VkPipeline>(pipeline), pipelineName);
  run(device, [&](Commands& commands) {
    commands.bind(pipeline, {set});
    commands.dispatch(1);
  });
  return device.driverMessages();
}

struct Files {
  explicit Files(const std::string& suppressed, const char* mode = "log") : report("TUFF_REPORT", mode) {
    std::ofstream(suppressionPath, std::ios::binary) << suppressed;
  }

  TemporaryFolder folder;
  std::string suppressionPath = folder.path() + "/tuff.supp";
  std::string sarifPath = folder.path() + "/tuff.sarif";
  ScopedVariable report;
  ScopedVariable suppressions{"TUFF_SUPPRESSIONS", suppressionPath.c_str()};
  ScopedVariable sarif{"TUFF_SARIF", sarifPath.c_str()};
  CapturedStderr errors;
};

size_t occurrences(const std::string& text, const std::string& part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST_CASE("a suppression covers the reports of its kind, its shader and its lines, and no others") {
  const auto [text, left] = GENERATE(table<const char*, size_t>({
      {"# Nothing yet.\n\n", 2},
      {"out-of-bounds blur.comp", 0},
      {"Tuff-OutOfBounds \"my shaders\\blur.comp\":4  # Known.", 1},
      {"BOUNDS \"tone map\" : 5 - 9", 1},
      {"all src/*.comp:1-4\n* *:5", 0},
      {"\xef\xbb\xbf# caf\xe9\r\n\tbounds\tblur.comp:4 \r\n", 1},
      {"races blur.comp\nbounds lur.comp\nbounds tone\nbounds blur.comp:6\nbounds *.frag\nbounds C:\\blur.comp:4", 2},
  }));
  const Files files(text);
  CAPTURE(text);
  CHECK(reportsOfFaultyShader().size() == left);
  CHECK(occurrences(readFile(files.sarifPath), "ruleId") == left);
}

TEST_CASE("a report that is suppressed does not lose the device") {
  {
    const Files files("bounds blur.comp:4-5", "fatal");
    CHECK(resultOf([] { reportsOfFaultyShader(); }) == VK_SUCCESS);
  }
  const Files files("bounds blur.comp:4", "fatal");
  CHECK(resultOf([] { reportsOfFaultyShader(); }) == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(readFile(files.sarifPath), containsText(R"("level": "error")"));
}

TEST_CASE("a bad line of suppressions fails the device's creation, with its number and its fault") {
  const auto [line, hint] = GENERATE(table<const char*, const char*>({
      {"racy blur.comp", "\"racy\" is not a kind; use one of Tuff-OutOfBounds"},
      {"race", "the kind needs a shader"},
      {"race blur.comp 12", "\"blur.comp 12\" is more than one word"},
      {"race blur.comp:0", "\"0\" is not a line number"},
      {"race blur.comp:99999999999", "\"99999999999\" is not a line number"},
      {"race blur.comp:9-3", "the lines from 9 to 3"},
      {"race \"blur", "a quotation mark is not closed"},
      {"race \"blur\" 3", "\"3\" follows the shader"},
      {"race caf\xe9.comp", "the line is not Unicode text"},
  }));
  const Files files(concat("# Fine.\r\nrace a\r\n", line));
  CHECK(resultOf([] { const TestDevice device({}, kQuickly); }) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK_THAT(files.errors.text(), containsText(concat("tuff.supp:3: ", hint)));
}

TEST_CASE("a file of suppressions or of SARIF that cannot be opened fails the device's creation") {
  const char* name = GENERATE("TUFF_SUPPRESSIONS", "TUFF_SARIF");
  const Files files("");
  const ScopedVariable variable(name, (files.folder.path() + "/absent/file").c_str());
  CHECK(resultOf([] { const TestDevice device({}, kQuickly); }) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK_THAT(files.errors.text(), containsText(name) && containsText("absent/file") && containsText("No such file"));
}

TEST_CASE("TUFF_SARIF turns reports on, and gathers those of every device once, each at its source line") {
  const Files files("", "");
  std::ofstream(files.sarifPath) << std::string(10000, '?');
  reportsOfFaultyShader();
  reportsOfFaultyShader();
  reportsOfFaultyShader("a \"b\"\n\xff");
  const std::string log = readFile(files.sarifPath);
  CHECK(log.starts_with(R"({"version": "2.1.0", "runs": [{"tool": {"driver": {"name": "Tuff")"));
  CHECK(log.ends_with("}\n]}]}\n"));
  CHECK(occurrences(log, "[\n{\"ruleId\": \"Tuff-OutOfBounds\", \"level\": \"warning\"") == 1);
  CHECK(occurrences(log, "},\n{\"ruleId\"") == 3);
  CHECK(occurrences(log, R"({"uri": "src/my%20shaders/blur.comp"}, "region": {"startLine": 5})") == 2);
  CHECK(occurrences(log, R"("name": "a \"b\"\u000a\ufffd")") == 2);
}

}  // namespace
}  // namespace tuff::client
