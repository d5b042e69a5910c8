import type { Loading } from "../model/loading/loading.js";
import { onceEach } from "../numerics/memo.js";
import { peakOf, tabulate } from "../numerics/vector.js";

/** The load's strength in each step, over its greatest. */
export const strengthsOf: (loading: Loading) => readonly number[] = onceEach(({ channels, dt, steps }: Loading) => {
  const strengths = tabulate(steps + 1, (step) =>
    Math.hypot(...channels.map(({ envelope }) => envelope?.((step + 0.5) * dt) ?? 1)),
  );
  const greatest = peakOf(strengths) || 1;
  return strengths.map((strength) => strength / greatest);
});
