import { Loaded } from "../stepping/loaded";
import { Watch } from "../stepping/watch";

/** Makes `description` the program that the other functions run. See `Loaded.load`. */
export function loadProgram(description: Float64Array): bool {
  return Loaded.load(description);
}

/** Runs paths whose variables are drawn here. See `Watch` for the rest and for the result. */
export function runDrawn(
  seed: f64,
  stream: f64,
  firstPath: f64,
  paths: i32,
  from: i32,
  absolute: bool,
  keepHistory: bool,
): Float64Array {
  const watch = new Watch(from, absolute, keepHistory);
  const width = Loaded.width;
  const size = watch.size(Loaded.block(min(paths, width)));
  const out = new Float64Array(paths * size);
  for (let done = 0; done < paths; done += width) {
    const count = min(width, paths - done);
    const block = Loaded.block(count);
    const results = out.dataStart + ((<usize>(done * size)) << 3);
    block.draw(seed, stream, firstPath + <f64>done);
    watch.run(block, count, results);
    watch.report(block, count, results);
  }
  return out;
}

/** Runs one path for each vector, of variables or of inputs. */
export function runGiven(
  vectors: Float64Array,
  areVariables: bool,
  from: i32,
  absolute: bool,
  keepHistory: bool,
): Float64Array {
  const watch = new Watch(from, absolute, keepHistory);
  const length = Loaded.program.sizeOf(areVariables);
  const paths = vectors.length / length;
  const width = Loaded.width;
  const size = watch.size(Loaded.block(min(paths, width)));
  const out = new Float64Array(paths * size);
  for (let done = 0; done < paths; done += width) {
    const count = min(width, paths - done);
    const block = Loaded.block(count);
    const results = out.dataStart + ((<usize>(done * size)) << 3);
    block.take(vectors.dataStart + ((<usize>(done * length)) << 3), count, areVariables);
    watch.run(block, count, results);
    watch.report(block, count, results);
  }
  return out;
}
