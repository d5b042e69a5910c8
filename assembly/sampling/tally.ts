// Plain simulation that keeps only sums over the paths. See `Counter` for the question and the result.
import { Loaded } from "../stepping/loaded";
import { Counter } from "./tally/counter";

/** For paths whose variables are drawn here. */
export function tallyDrawn(seed: f64, stream: f64, firstPath: f64, paths: i32, question: Float64Array): Float64Array {
  const counter = new Counter(question, paths);
  for (let done = 0, width = Loaded.width; done < paths; done += width) {
    const block = Loaded.block(min(width, paths - done));
    block.draw(seed, stream, firstPath + <f64>done);
    counter.add(block, done, min(width, paths - done));
  }
  return counter.result;
}

/** For one path for each vector of variables. */
export function tallyGiven(variables: Float64Array, question: Float64Array): Float64Array {
  const length = Loaded.program.synthesis.dimension;
  const paths = variables.length / length;
  const counter = new Counter(question, paths);
  for (let done = 0, width = Loaded.width; done < paths; done += width) {
    const block = Loaded.block(min(width, paths - done));
    block.take(variables.dataStart + ((<usize>(done * length)) << 3), min(width, paths - done), true);
    counter.add(block, done, min(width, paths - done));
  }
  return counter.result;
}
