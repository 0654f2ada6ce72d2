// usage: node llama.mjs NPM_FOLDER MODEL vulkan|cpu ROUNDS
//
// Has llama.cpp read a prompt and continue it with the likeliest tokens. Prints those and the times of each round as JSON.
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";

const [folder, modelPath, backEnd, rounds] = process.argv.slice(2);
const PROMPT_TOKENS = 64;
const NEW_TOKENS = 16;

const { getLlama } = await import(pathToFileURL(`${folder}/node_modules/node-llama-cpp/dist/index.js`));
const threads = availableParallelism();
const gpu = backEnd === "cpu" ? false : backEnd;
const llama = await getLlama({ gpu, build: "never", skipDownload: true, maxThreads: threads, logLevel: "error" });
const model = await llama.loadModel({ modelPath, gpuLayers: gpu ? "max" : 0 });
const context = await model.createContext({ contextSize: 256, threads });
const sequence = context.getSequence();
const prompt = Array.from({ length: PROMPT_TOKENS }, (_, i) => 259 + ((i * 37) % 200));

const results = [];
for (let round = 0; round < rounds; ++round) {
  await sequence.clearHistory();
  const tokens = [];
  const times = [performance.now()];
  for await (const token of sequence.evaluate(prompt, { temperature: 0, yieldEogToken: true })) {
    times.push(performance.now());
    if (tokens.push(token) > NEW_TOKENS) break;
  }
  results.push({ tokens, prompt: times[1] - times[0], token: (times.at(-1) - times[1]) / NEW_TOKENS });
}
console.log(JSON.stringify({ devices: await llama.getGpuDeviceNames(), results }));
await llama.dispose();
