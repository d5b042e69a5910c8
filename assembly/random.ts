import { GENERATOR_BYTES, Generator } from "./support/normals";

const generator = changetype<Generator>(memory.data(<i32>GENERATOR_BYTES, 16));

/** `dimension` standard normal numbers for each of `paths` paths, one path after another. */
export function drawNormals(seed: f64, stream: f64, firstPath: f64, paths: i32, dimension: i32): Float64Array {
  const out = new Float64Array(paths * dimension);
  for (let path = 0; path < paths; path++) {
    generator.seed(seed, stream, firstPath + <f64>path);
    generator.fill(out.dataStart + ((<usize>(path * dimension)) << 3), 8, dimension);
  }
  return out;
}
