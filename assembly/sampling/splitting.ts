// Splitting in time, and the pilot run that its scores are learnt from. `src/kernel/splitting.ts` writes the descriptions.
import { Loaded } from "../stepping/loaded";
import { Arena } from "../support/arena";
import { Reader } from "../support/reader";
import { Pilot } from "./splitting/pilot";
import { sumBackward, sumMisses, sumProducts, sumSquares } from "./splitting/regression";
import { Repeat } from "./splitting/repeat";

const arena: Arena = new Arena();
let pilot: Pilot = changetype<Pilot>(0);

function readerOf(description: Float64Array): Reader {
  arena.release();
  return new Reader(description, arena);
}

/** Runs pilot paths, and keeps their records for the four functions below. See `Pilot.report` for the result. */
export function runPilot(description: Float64Array): Float64Array {
  pilot = Pilot.read(readerOf(description), Loaded.program);
  pilot.run();
  return pilot.report();
}

export function pilotSquares(): Float64Array {
  return sumSquares(pilot);
}

export function pilotProducts(queries: Float64Array): Float64Array {
  return sumProducts(pilot, queries);
}

export function pilotMisses(queries: Float64Array): Float64Array {
  return sumMisses(pilot, queries);
}

export function pilotBackward(origin: i32, effects: Float64Array): Float64Array {
  return sumBackward(pilot, origin, effects);
}

/** Independent repeats, one after another. See `Tally` for the result of each. */
export function runSplitting(
  description: Float64Array,
  seed: f64,
  stream: f64,
  firstRepeat: f64,
  repeats: i32,
): Float64Array {
  const repeat = Repeat.read(readerOf(description), Loaded.program);
  const size = repeat.tally.size;
  const out = new Float64Array(repeats * size);
  for (let i = 0; i < repeats; i++) {
    repeat.run(seed, stream, firstRepeat + <f64>i, out.dataStart + ((<usize>(i * size)) << 3));
  }
  return out;
}
