/** The GPU back end. Sweeps that are asked for together share dispatches. */
import { messageOf, PrimordialError } from "../errors.ts";
import { forgetGpu, type Gpu, openGpu } from "./gpu_device.ts";
import { type Dispatch, dispatchesOf, fitsOnGpu, unpack, WORKGROUP } from "./gpu_packing.ts";
import type { Control, Sweep } from "./sweep.ts";

export { hasHardwareGpu } from "./gpu_device.ts";

/** One dispatch is packed and uploaded while a second runs and a third is read back. */
const IN_FLIGHT = 3;

/** Running totals. Kernel time, from timestamp queries, is taken only while `timed` is set. */
export const gpuMeter = { timed: false, dispatches: 0, uploadedBytes: 0, kernelSeconds: 0 };

let waiting = new Map<Sweep, Control>();
let flushing: Promise<void> | undefined;

/** Modes of a level that the shader cannot take are left at zero, for the caller to redo. */
export async function sweepOnGpu(sweep: Sweep, control: Control): Promise<void> {
  const gpu = await openGpu();
  waiting.set({ ...sweep, runs: sweep.runs.filter(({ level }) => fitsOnGpu(level)) }, control);
  await (flushing ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
    const sweeps = waiting;
    waiting = new Map();
    flushing = undefined;
    return flush(gpu, sweeps);
  }));
  control.signal?.throwIfAborted();
}

async function flush(gpu: Gpu, sweeps: ReadonlyMap<Sweep, Control>): Promise<void> {
  const wanted = (sweep: Sweep): boolean => !sweeps.get(sweep)!.signal?.aborted;
  const running: Promise<Dispatch | PrimordialError>[] = [];
  const finishOldest = async (): Promise<void> => {
    const outcome = await running.shift()!;
    if (outcome instanceof PrimordialError) throw outcome;
    const { sweep, to } = outcome.spans.at(-1)!;
    sweeps.get(sweep)!.report?.(to / sweep.grid.count);
  };
  try {
    for (const dispatch of dispatchesOf([...sweeps.keys()], wanted)) {
      running.push(run(gpu, dispatch).then(() => dispatch, failure));
      if (running.length === IN_FLIGHT) await finishOldest();
    }
    while (running.length > 0) await finishOldest();
  } finally {
    // Nothing may write to the sweeps after this returns.
    await Promise.all(running);
  }
}

function failure(error: unknown): PrimordialError {
  forgetGpu();
  return new PrimordialError("gpu-failed", `The GPU failed: ${messageOf(error)}`);
}

async function run({ device, pipeline }: Gpu, dispatch: Dispatch): Promise<void> {
  const groups = dispatch.groups.length / 4, bytes = 8 * WORKGROUP * groups;
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ, QUERY_RESOLVE } = GPUBufferUsage;
  const owned: (GPUBuffer | GPUQuerySet)[] = [];
  const buffer = (size: number, usage: number): GPUBuffer => {
    const made = device.createBuffer({ size, usage });
    owned.push(made);
    return made;
  };
  try {
    device.pushErrorScope("out-of-memory");
    device.pushErrorScope("validation");
    const inputs = [dispatch.groups, dispatch.tables, dispatch.offsets].map((data) => {
      const input = buffer(data.byteLength, STORAGE | COPY_DST);
      device.queue.writeBuffer(input, 0, data);
      gpuMeter.uploadedBytes += data.byteLength;
      return input;
    });
    const output = buffer(bytes, STORAGE | COPY_SRC);
    const readback = buffer(bytes + 16, MAP_READ | COPY_DST);
    const querySet = gpuMeter.timed && device.features.has("timestamp-query")
      ? device.createQuerySet({ type: "timestamp", count: 2 })
      : undefined;

    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass({
      timestampWrites: querySet &&
        { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({
        layout: pipeline.getBindGroupLayout(0),
        entries: [...inputs, output].map((buffer, binding) => ({ binding, resource: { buffer } })),
      }),
    );
    pass.dispatchWorkgroups(groups);
    pass.end();
    encoder.copyBufferToBuffer(output, 0, readback, 0, bytes);
    if (querySet) {
      const stamps = buffer(16, QUERY_RESOLVE | COPY_SRC);
      owned.push(querySet);
      encoder.resolveQuerySet(querySet, 0, 2, stamps, 0);
      encoder.copyBufferToBuffer(stamps, 0, readback, bytes, 16);
    }
    device.queue.submit([encoder.finish()]);
    gpuMeter.dispatches++;

    const [invalid, exhausted] = await Promise.all([
      device.popErrorScope(),
      device.popErrorScope(),
    ]);
    if (exhausted || invalid) throw new Error((exhausted ?? invalid)!.message);
    await readback.mapAsync(GPUMapMode.READ);
    const mapped = readback.getMappedRange(), [began, ended] = new BigUint64Array(mapped, bytes, 2);
    unpack(dispatch, new Float32Array(mapped, 0, bytes / 4));
    gpuMeter.kernelSeconds += Number(ended - began) / 1e9;
    readback.unmap();
  } finally {
    for (const resource of owned) resource.destroy();
  }
}
