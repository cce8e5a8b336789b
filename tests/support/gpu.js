import { needing } from "./helpers.js";

export const gpuTest = needing(
  Boolean(await navigator.gpu?.requestAdapter()),
  "a WebGPU adapter: apt install mesa-vulkan-drivers libvulkan1",
);
