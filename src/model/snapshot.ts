/** A model has tables within objects, and nothing deeper. */
const DEPTH = 4;

/**
 * A copy of a model, or of a request for k, that the caller's later changes cannot reach. An object
 * of a class with a method V becomes plain, with its methods bound to it.
 */
export function snapshot<T>(value: T, depth = DEPTH): T {
  if (typeof value !== "object" || value === null || depth === 0) return value;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "slice" in value)) {
    return (value as unknown[]).slice() as T;
  }
  const source = value as Record<string, unknown>, copy: Record<string, unknown> = { ...source };
  if (typeof source.V === "function" && !Object.hasOwn(source, "V")) {
    const bound = (name: string): unknown =>
      (source[name] as (() => number) | undefined)?.bind(source);
    return {
      V: bound("V"),
      dV: bound("dV"),
      d2V: bound("d2V"),
      featureWidth: source.featureWidth,
    } as T;
  }
  for (const key in copy) {
    if (typeof copy[key] === "object") copy[key] = snapshot(copy[key], depth - 1);
  }
  return copy as T;
}
