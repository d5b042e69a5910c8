import { argument, type Complex, complex, minus, modulus, over, plus, polar, times } from "../numerics/complex.js";
import type { Rock, Site } from "./excitations.js";

/** V* = V √(1 + 2iξ). */
function complexVelocity({ shearVelocity, dampingRatio = 0 }: Rock): Complex {
  const square = complex(1, 2 * dampingRatio);
  return polar(shearVelocity * Math.sqrt(modulus(square)), argument(square) / 2);
}

/**
 * Surface motion over rock motion for vertical shear waves at ω ≥ 0 (rad/s), with time as e^(iωt).
 * The up-going amplitude grows without bound through damped soil, so both waves are carried divided by that growth.
 */
export function siteTransfer({ layers, rock, input = "outcrop" }: Site, omega: number): Complex {
  let up = complex(1);
  let down = complex(1);
  let inverseGrowth = complex(1);
  layers.forEach((layer, m) => {
    const below = layers[m + 1] ?? rock;
    const velocity = complexVelocity(layer);
    const contrast = times(complex(layer.density / below.density), over(velocity, complexVelocity(below)));
    const kh = over(complex(omega * layer.thickness), velocity);
    const delay = polar(Math.exp(kh.im), -kh.re); // e^(−ikh)
    const reflected = times(down, times(delay, delay));
    const mean = times(complex(0.5), plus(up, reflected));
    const split = times(times(complex(0.5), contrast), minus(up, reflected));
    up = plus(mean, split);
    down = minus(mean, split);
    inverseGrowth = times(inverseGrowth, delay);
  });
  return over(times(complex(2), inverseGrowth), plus(up, input === "outcrop" ? up : down));
}
