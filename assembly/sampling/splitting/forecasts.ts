import { Reader } from "../../support/reader";
import { Rows } from "../../support/rows";
import { REAL_BYTES, V } from "../../support/simd";
import { Ensemble } from "./ensemble";
import { roughExp2, sumOfLanes } from "./lanes";

/** No path is taken to be further than this many errors from the level. */
const FARTHEST: f64 = 10;

/**
 * A linear forecast m of one target at one later step, with the error σ. A path is z = (level − |m|)/σ errors short, and
 * its chance to pass there is about exp(−z (z + 1)/2). After the fields come each channel's push, which is the effect on m
 * of a unit of the next noise, and then the weights of the features.
 */
@unmanaged
class Forecast {
  /** The steps after which it is used. */
  first: Real;
  last: Real;
  /** How many steps it looks ahead; 0 if it looks at the last step. */
  lag: Real;
  level: Real;
  absolute: Real;
  share: Real;
  /** σ is `error`, for a typical load, plus `spread` times the root of the energy. */
  error: Real;
  spread: Real;
  /** The noise is shifted by this part of what would just close the gap. */
  steering: Real;
}

/** Scores the paths by all the forecasts in use. Each forecast gets its share of the importance, however remote it looks. */
@unmanaged
export class Forecasts {
  private ensemble: Ensemble;
  private features: i32;
  /** The chances are raised to this power, below 1, since a linear forecast of a nonlinear structure is too sure of itself. */
  private tempering: f64;
  /** A forecast whose mean chance is below this gets less than its share. */
  private negligible: f64;
  /** A record of 1 doubles a path's chances this many times. */
  private recordDoublings: f64;
  /** The forecasts, in the order of their first steps. None before `current` is of use any more. */
  private start: usize;
  private current: usize;
  private end: usize;
  private bytes: usize;
  /** Rows of scratch for one forecast. */
  private chances: usize;
  private gaps: usize;
  /** Rows: the sum of the chances, each over its mean; and the largest of |m| + σ − level. */
  importances: usize;
  reaches: usize;

  static read(reader: Reader, ensemble: Ensemble, features: i32): Forecasts {
    const self = changetype<Forecasts>(reader.arena.take(offsetof<Forecasts>()));
    self.ensemble = ensemble;
    self.features = features;
    self.tempering = reader.real();
    self.negligible = reader.real();
    self.recordDoublings = reader.real();
    self.bytes = offsetof<Forecast>() + <usize>(ensemble.program.channelCount + features) * REAL_BYTES;
    const bytes = <usize>reader.whole() * self.bytes;
    self.start = reader.rounded(<i32>(bytes / REAL_BYTES));
    self.end = self.start + bytes;
    self.chances = ensemble.rows(1);
    self.gaps = ensemble.rows(1);
    self.importances = ensemble.rows(1);
    self.reaches = ensemble.rows(1);
    return self;
  }

  rewind(): void {
    this.current = this.start;
  }

  /** Writes m to the row of gaps. */
  private predict(weights: usize, features: usize): void {
    const pitch = this.ensemble.pitch;
    const end = weights + <usize>this.features * REAL_BYTES;
    const out = this.gaps;
    for (let i: usize = 0, bytes = this.ensemble.vectorBytes; i < bytes; i += 64) {
      // The first feature is the constant.
      let a = V.splatAt(weights);
      let b = a;
      let c = a;
      let d = a;
      for (let at = weights + REAL_BYTES, from = features + pitch + i; at < end; at += REAL_BYTES, from += pitch) {
        const weight = V.splatAt(at);
        a = V.madd(weight, v128.load(from), a);
        b = V.madd(weight, v128.load(from, 16), b);
        c = V.madd(weight, v128.load(from, 32), c);
        d = V.madd(weight, v128.load(from, 48), d);
      }
      v128.store(out + i, a);
      v128.store(out + i, b, 16);
      v128.store(out + i, c, 32);
      v128.store(out + i, d, 48);
    }
  }

  /** Writes the chances, and over m the chance times ±z/σ. Raises the reaches, and returns the mean chance. */
  @inline private assess(forecast: Forecast, error: f64, energies: usize, sharpness: usize): f64 {
    const gaps = this.gaps;
    const chances = this.chances;
    const reaches = this.reaches;
    const weights = this.ensemble.weights;
    const records = this.ensemble.records;
    const doublings = V.of(this.recordDoublings);
    const level = V.of(forecast.level);
    const signs = forecast.absolute ? V.of(-0.0) : V.of(0);
    const spread = V.of(forecast.spread);
    const exponent = V.of(-0.5 * Math.LOG2E * this.tempering);
    const margin = V.of(error);
    let total = V.of(0);
    for (let i: usize = 0, bytes = this.ensemble.vectorBytes; i < bytes; i += 16) {
      const mean = v128.load(gaps + i);
      const gap = V.sub(level, v128.andnot(mean, signs));
      const perError = V.div(
        sharpness ? v128.load(sharpness + i) : V.of(1),
        V.madd(spread, v128.load(energies + i), margin),
      );
      const z = V.max(V.of(0), V.min(V.of(FARTHEST), V.mul(gap, perError)));
      const chance = roughExp2(V.madd(V.madd(z, z, z), exponent, V.mul(doublings, v128.load(records + i))));
      total = V.madd(chance, v128.load(weights + i), total);
      v128.store(reaches + i, V.max(v128.load(reaches + i), V.sub(margin, gap)));
      v128.store(chances + i, chance);
      v128.store(gaps + i, v128.xor(V.mul(V.mul(z, perError), chance), v128.and(mean, signs)));
    }
    return sumOfLanes(total);
  }

  /** `Rows.add`, four vectors at a time. */
  private static add(to: usize, factor: v128, from: usize, bytes: usize): void {
    for (let a = to, b = from, end = to + bytes; a < end; a += 64, b += 64) {
      v128.store(a, V.madd(factor, v128.load(b), v128.load(a)));
      v128.store(a, V.madd(factor, v128.load(b, 16), v128.load(a, 16)), 16);
      v128.store(a, V.madd(factor, v128.load(b, 32), v128.load(a, 32)), 32);
      v128.store(a, V.madd(factor, v128.load(b, 48), v128.load(a, 48)), 48);
    }
  }

  private include(forecast: Forecast, factor: f64, push: f64): void {
    const ensemble = this.ensemble;
    const bytes = ensemble.vectorBytes;
    Forecasts.add(this.importances, V.of(factor), this.chances, bytes);
    for (let c = 0; c < ensemble.program.channelCount; c++) {
      const own = load<Real>(changetype<usize>(forecast) + offsetof<Forecast>() + <usize>c * REAL_BYTES);
      const gain = V.of(factor * push * <f64>own);
      Forecasts.add(ensemble.shifts + <usize>c * ensemble.pitch, gain, this.gaps, bytes);
    }
  }

  /**
   * Fills `importances` and `reaches`, and leaves in the ensemble's `shifts` the importances times the shifts. `sharpness`
   * is a row of factors on z, or null. `strengths` holds the load's strength for each step. Returns the sum over the paths
   * of weight times importance.
   */
  score(features: usize, sharpness: usize, steps: i32, strengths: usize): f64 {
    const ensemble = this.ensemble;
    const channels = <usize>ensemble.program.channelCount;
    const now = <Real>steps;
    const energies = features + <usize>this.features * ensemble.pitch;
    Rows.fill(this.importances, V.of(0), ensemble.vectorBytes);
    Rows.fill(this.reaches, V.of(-Infinity), ensemble.vectorBytes);
    ensemble.clearShifts();
    while (this.current < this.end && changetype<Forecast>(this.current).last < now) this.current += this.bytes;
    let total: f64 = 0;
    for (let at = this.current; at < this.end && changetype<Forecast>(at).first <= now; at += this.bytes) {
      const forecast = changetype<Forecast>(at);
      if (forecast.last < now) continue;
      const ahead = forecast.lag ? max(0.3, Rows.get(strengths, steps + (<i32>forecast.lag >> 1))) : 1.0;
      const error = ahead * <f64>forecast.error;
      this.predict(at + offsetof<Forecast>() + channels * REAL_BYTES, features);
      const mean = sharpness
        ? this.assess(forecast, error, energies, sharpness)
        : this.assess(forecast, error, energies, 0);
      const factor = <f64>forecast.share / max(mean, this.negligible);
      this.include(forecast, factor, <f64>forecast.steering * Rows.get(strengths, steps));
      total += factor * mean;
    }
    return total;
  }
}
