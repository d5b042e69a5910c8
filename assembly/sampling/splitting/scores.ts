import { Block } from "../../stepping/block";
import { Reader } from "../../support/reader";
import { Rows } from "../../support/rows";
import { REAL_BYTES, V } from "../../support/simd";
import { Ensemble, STRIDE } from "./ensemble";
import { Forecasts } from "./forecasts";
import { exponentAt, roughExp2, roughLog2 } from "./lanes";
import { Observables } from "./observables";
import { Ranks } from "./ranks";
import { Records } from "./records";

/** A path that owes less than this part of its importance to the forecasts is followed for a lower threshold, and not steered. */
const HOPELESS: f64 = 0.03;

/**
 * How much each path matters. The importance is a sum: of the forecasts' chances, and of one over the rank by reach, by energy,
 * by energy and record together and, with uncertain parameters, by how much they raise the response. A path that any of them
 * singles out is followed.
 */
@unmanaged
export class Scores {
  private ensemble: Ensemble;
  private observables: Observables;
  private forecasts: Forecasts;
  private records: Records;
  /** The weight of the rank by energy and record, where each other rank has 1. */
  private recordShare: f64;
  /** The load's strength in each step, which is 1 where it is typical of the pilot. */
  private strengths: usize;
  /** The base-2 logarithm of a path's sharpness is the last of these plus the others times its uncertain variables. */
  private slopes: usize;
  /** The forecasts steer an ordinary path only this much, and one of more importance more, up to fully. */
  private leastSteering: f64;
  private steeringPerDoubling: f64;
  private largestShift: f64;
  /** Rows. */
  private features: usize;
  private sharpness: usize;
  private bluntness: usize;
  private rarities: usize;
  private byReach: Ranks;
  private byEnergy: Ranks;
  private byRecord: Ranks;
  private byParameters: Ranks;
  /** Rows: each path's importance, and a 32-bit number below `CELLS` that it shares with the paths that it may merge with. */
  importances: usize;
  kinds: usize;

  static read(reader: Reader, ensemble: Ensemble): Scores {
    const arena = reader.arena;
    const self = changetype<Scores>(arena.take(offsetof<Scores>()));
    const variables = ensemble.program.variation.variables;
    self.ensemble = ensemble;
    self.observables = Observables.read(reader);
    self.forecasts = Forecasts.read(reader, ensemble, self.observables.features);
    self.records = Records.read(reader);
    self.recordShare = reader.real();
    self.leastSteering = reader.real();
    self.steeringPerDoubling = reader.real();
    self.largestShift = reader.real();
    self.strengths = reader.rounded(ensemble.program.steps + 1);
    self.slopes = reader.constants(variables + 1);
    self.features = ensemble.rows(self.observables.features + 1);
    self.byReach = Ranks.create(ensemble, arena);
    self.byEnergy = Ranks.create(ensemble, arena);
    self.byRecord = Ranks.create(ensemble, arena);
    self.rarities = ensemble.rows(1);
    self.importances = ensemble.rows(1);
    self.kinds = ensemble.rows(1);
    if (variables > 0) {
      self.sharpness = ensemble.rows(1);
      self.bluntness = ensemble.rows(1);
      self.byParameters = Ranks.create(ensemble, arena);
    }
    return self;
  }

  rewind(): void {
    this.forecasts.rewind();
  }

  /** After `observe`, takes in the block that starts at path `first`. */
  collect(block: Block, first: usize, steps: i32): void {
    const variables = block.program.variation.variables;
    this.observables.write(block, steps, this.features + first, this.ensemble.pitch);
    this.records.raise(block, this.ensemble.records + first);
    for (let i: usize = 0; variables > 0 && i < STRIDE; i += 16) {
      let exponent = v128.load(this.slopes + (variables << 4));
      for (let k = 0; k < variables; k++) {
        exponent = V.madd(
          v128.load(this.slopes + (k << 4)),
          v128.load(block.uncertain + <usize>k * STRIDE + i),
          exponent,
        );
      }
      v128.store(this.sharpness + first + i, roughExp2(V.clamp(exponent, V.of(20))));
      v128.store(this.bluntness + first + i, V.neg(exponent));
    }
  }

  /** Adds the importances by reach and by energy, and names each path's kind and cell. */
  private addRanks(): void {
    const importances = this.importances;
    const kinds = this.kinds;
    const cells = this.ensemble.cells;
    const shifts = this.ensemble.shifts + REAL_BYTES - 4;
    const reachBins = this.byReach.bins;
    const energyBins = this.byEnergy.bins;
    const reachTable = this.byReach.table;
    const energyTable = this.byEnergy.table;
    for (let path: usize = 0, end = this.ensemble.used; path < end; path += REAL_BYTES) {
      const reach = <usize>load<u8>(reachBins + path);
      const energy = <usize>load<u8>(energyBins + path);
      const ranked = Ranks.importance(reachTable, reach) + Ranks.importance(energyTable, energy);
      store<Real>(importances + path, load<Real>(importances + path) + ranked);
      store<usize>(kinds + path, ((<usize>(exponentAt(importances + path) & 63)) << 3) | (reach >> 2));
      store<usize>(cells + path, ((reach >> 1) << 4) | ((energy >> 2) << 1) | (load<usize>(shifts + path) >> 31));
    }
  }

  /** Turns the sums of chance times shift into shifts. `mean` is the importance of an ordinary path. */
  private steer(mean: f64): void {
    const ensemble = this.ensemble;
    const chances = this.forecasts.importances;
    const importances = this.importances;
    const slope = V.of(this.steeringPerDoubling);
    const largest = V.of(this.largestShift);
    const least = V.of(this.leastSteering);
    const ordinary = roughLog2(V.of(mean));
    for (let c = 0; c < ensemble.program.channelCount; c++) {
      const shifts = ensemble.shifts + <usize>c * ensemble.pitch;
      for (let i: usize = 0, bytes = ensemble.vectorBytes; i < bytes; i += 16) {
        const doublings = V.max(V.of(0), V.sub(roughLog2(v128.load(importances + i)), ordinary));
        const part = V.min(V.of(1), V.madd(slope, doublings, least));
        const chance = V.madd(V.of(HOPELESS), v128.load(importances + i), v128.load(chances + i));
        const shift = V.div(V.mul(part, v128.load(shifts + i)), chance);
        v128.store(shifts + i, V.clamp(v128.and(shift, V.eq(shift, shift)), largest));
      }
    }
  }

  private addRank(ranks: Ranks, scores: usize, floor: f64, share: Real): void {
    const importances = this.importances;
    const bins = ranks.bins;
    const table = ranks.table;
    ranks.rank(this.ensemble, scores, floor);
    for (let path: usize = 0, end = this.ensemble.used; path < end; path += REAL_BYTES) {
      const ranked = Ranks.importance(table, load<u8>(bins + path));
      store<Real>(importances + path, load<Real>(importances + path) + share * ranked);
    }
  }

  /**
   * Ranks the paths by the product of their importances by record and by energy. So one that has been far once is followed
   * into its next swing, though that is still no larger than many others' are.
   */
  private addRankByRecord(floor: f64): void {
    const ensemble = this.ensemble;
    const rarities = this.rarities;
    const recordBins = this.byRecord.bins;
    const energyBins = this.byEnergy.bins;
    const recordTable = this.byRecord.table;
    const energyTable = this.byEnergy.table;
    this.byRecord.rank(ensemble, ensemble.records, floor);
    for (let path: usize = 0, end = ensemble.used; path < end; path += REAL_BYTES) {
      const byRecord = Ranks.importance(recordTable, load<u8>(recordBins + path));
      store<Real>(rarities + path, byRecord * Ranks.importance(energyTable, load<u8>(energyBins + path)));
    }
    for (let at = rarities, end = at + ensemble.vectorBytes; at < end; at += 16)
      v128.store(at, roughLog2(v128.load(at)));
    this.addRank(this.byRecord, rarities, floor, <Real>this.recordShare);
  }

  /**
   * Fills `importances`, `kinds`, and the ensemble's cells and shifts. No rank is followed much below `floor`, nor one by the
   * parameters below `parameterFloor`. Returns the sum over the paths of weight times importance.
   */
  update(steps: i32, floor: f64, parameterFloor: f64): f64 {
    const ensemble = this.ensemble;
    const ranks = this.recordShare + (this.sharpness ? 3.0 : 2.0);
    const total = ranks + this.forecasts.score(this.features, this.sharpness, steps, this.strengths);
    Rows.copy(this.importances, this.forecasts.importances, ensemble.vectorBytes);
    this.byReach.rank(ensemble, this.forecasts.reaches, floor);
    this.byEnergy.rank(ensemble, this.features + <usize>this.observables.features * ensemble.pitch, floor);
    if (this.recordShare > 0) this.addRankByRecord(floor);
    if (this.sharpness) this.addRank(this.byParameters, this.bluntness, parameterFloor, 1);
    this.addRanks();
    this.steer(total);
    return total;
  }
}
