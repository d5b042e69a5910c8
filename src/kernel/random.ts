import { loadKernel } from "./instance.js";

/** A run of paths' random numbers. Path p of a seed and stream always gets the same ones. */
export interface Draw {
  readonly seed: number;
  /** Keeps apart the different uses of one seed. */
  readonly stream: number;
  readonly firstPath: number;
  readonly paths: number;
}

/** `dimension` standard normal numbers for each path, one path after another. */
export type Normals = (draw: Draw, dimension: number) => Float64Array;

interface Exports {
  drawNormals(seed: number, stream: number, firstPath: number, paths: number, dimension: number): Float64Array;
}

export async function loadNormals(): Promise<Normals> {
  const kernel = await loadKernel<Exports>();
  return ({ seed, stream, firstPath, paths }, dimension) =>
    kernel.drawNormals(seed, stream, firstPath, paths, dimension).slice();
}
