// usage: node webgpu.mjs FOLDER   (where npm installed `webgpu`)
//        deno run --unstable-webgpu webgpu.mjs
//
// Runs a compute job and a textured draw, through Dawn or through Deno's wgpu, and prints what came of them as JSON.
import {createRequire} from 'node:module';
import process from 'node:process';
import {pathToFileURL} from 'node:url';

async function loadDawn(folder) {
  const entry = createRequire(`${folder}/`).resolve('webgpu');
  const {create, globals} = await import(pathToFileURL(entry));
  Object.assign(globalThis, globals);
  return create(['backend=vulkan']);
}

const gpu = globalThis.Deno ? navigator.gpu : await loadDawn(process.argv[2]);
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error('WebGPU found no adapter');
const device = await adapter.requestDevice();

// Submits what record(encoder, buffer) records, and gives the words that it leaves in the buffer.
async function readBack(size, record) {
  const buffer = device.createBuffer({size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST});
  const encoder = device.createCommandEncoder();
  record(encoder, buffer);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return [...new Uint32Array(buffer.getMappedRange())];
}

function bind(pass, pipeline, ...resources) {
  const entries = resources.map((resource, binding) => ({binding, resource}));
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({layout: pipeline.getBindGroupLayout(0), entries}));
}

// Each workgroup sums the squares of its 64 invocations' indices.
function sumSquares(groups) {
  const module = device.createShaderModule({code: `
    @group(0) @binding(0) var<storage, read_write> sums: array<u32>;
    var<workgroup> sum: atomic<u32>;
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      atomicAdd(&sum, id.x * id.x);
      workgroupBarrier();
      if (id.x % 64 == 0) { sums[id.x / 64] = atomicLoad(&sum); }
    }`});
  const sums = device.createBuffer({size: 4 * groups, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC});
  return readBack(sums.size, (encoder, result) => {
    const pass = encoder.beginComputePass();
    bind(pass, device.createComputePipeline({layout: 'auto', compute: {module}}), {buffer: sums});
    pass.dispatchWorkgroups(groups);
    pass.end();
    encoder.copyBufferToBuffer(sums, 0, result, 0, sums.size);
  });
}

// Stretches two by two texels over the target, and gives the middle of each quarter.
async function drawQuarters(texels) {
  const side = 64;
  const format = 'rgba8unorm';
  const module = device.createShaderModule({code: `
    @group(0) @binding(0) var picture: texture_2d<f32>;
    @group(0) @binding(1) var nearest: sampler;
    struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }
    @vertex fn vertex(@builtin(vertex_index) i: u32) -> Corner {
      let uv = vec2f(f32(i & 1), f32(i >> 1)) * 2;
      return Corner(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv);
    }
    @fragment fn fragment(corner: Corner) -> @location(0) vec4f { return textureSample(picture, nearest, corner.uv); }`});
  const pipeline = device.createRenderPipeline({layout: 'auto', vertex: {module}, fragment: {module, targets: [{format}]}});
  const {TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT, COPY_SRC} = GPUTextureUsage;
  const picture = device.createTexture({size: [2, 2], format, usage: TEXTURE_BINDING | COPY_DST});
  const target = device.createTexture({size: [side, side], format, usage: RENDER_ATTACHMENT | COPY_SRC});
  device.queue.writeTexture({texture: picture}, new Uint32Array(texels), {bytesPerRow: 8}, [2, 2]);

  const pixels = await readBack(4 * side * side, (encoder, buffer) => {
    const pass = encoder.beginRenderPass({colorAttachments: [{view: target.createView(), loadOp: 'clear', storeOp: 'store'}]});
    bind(pass, pipeline, picture.createView(), device.createSampler());
    pass.draw(3);
    pass.end();
    encoder.copyTextureToBuffer({texture: target}, {buffer, bytesPerRow: 4 * side}, [side, side]);
  });
  return [16, 48].flatMap(y => [16, 48].map(x => pixels[y * side + x]));
}

console.log(JSON.stringify({
  adapter: `${adapter.info.device} ${adapter.info.description}`,
  sums: await sumSquares(4),
  quarters: await drawQuarters([0xff0000ff, 0xff00ff00, 0xffff0000, 0xff402010]),
}));
process.exit(0); // Dawn would keep Node running.
