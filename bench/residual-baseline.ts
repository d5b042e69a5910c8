// The residual kernel in plain TypeScript, written for one model: a three-state group (x, v, z) with one Bouc–Wen law of
// n = 3. Everything is unrolled into a single pass over the points, with no call and no allocation inside it.
import { NODE_SIZE, type ResidualSlice, type SliceResidual, SUMS_SIZE } from "../src/kernel/residual.js";

const FORWARD_STEP = 1e-7;

export function baselineResidual(slice: ResidualSlice): SliceResidual {
  const { free: r, laws, noise, precision, matrix, constant, column, offsetCurve } = slice;
  const [{ law, means, deviations, spread }] = laws;
  if (law.type !== "bouc-wen" || law.n !== 3 || column.length !== 3)
    throw new Error("This is not the baseline's model.");
  const { beta = 0, gamma = 0 } = law;
  const [m, n] = [0, 1, 2].filter((i) => i !== r);
  const rows = [slice.weights, slice.scatter[m], slice.scatter[n], slice.pulls[m], slice.pulls[n], slice.pulls[r]];
  const packed = Float64Array.from(slice.weights.flatMap((_, j) => [...rows, ...slice.offsets].map((row) => row[j])));
  const fixed = Float64Array.from([
    ...[m, n, r].flatMap((i) => [constant[i], matrix[i][m], matrix[i][n], matrix[i][r]]),
    ...[noise[m][m], noise[m][n], noise[n][n], noise[m][r], noise[n][r], noise[r][r]],
    ...[precision[m][m], precision[m][n], precision[n][n], precision[m][r], precision[n][r], precision[r][r]],
    ...[means[0], means[1], deviations[0], deviations[1], spread[2], beta, gamma, column[m], column[n], offsetCurve],
    ...[0, 1, 2].map((i) => (i === r ? 1 : 0)),
    FORWARD_STEP,
  ]);
  return (nodes, order) => {
    if (order !== "gauss-newton") throw new Error("The baseline gives only the Gauss–Newton sums.");
    const out = new Float64Array((nodes.length / NODE_SIZE) * SUMS_SIZE);
    for (let k = 0; k * NODE_SIZE < nodes.length; k++) {
      sumNode(
        r,
        fixed,
        packed,
        slice.cells[m],
        slice.cells[n],
        nodes.subarray(k * NODE_SIZE),
        out.subarray(k * SUMS_SIZE),
      );
    }
    return out;
  };
}

/** One node's sums. The frozen states are m and n, in rising order, and r is the free one. */
function sumNode(
  r: number,
  fixed: Float64Array,
  packed: Float64Array,
  cellsM: Float64Array,
  cellsN: Float64Array,
  node: Float64Array,
  out: Float64Array,
): void {
  const cm = fixed[0],
    amm = fixed[1],
    amn = fixed[2],
    amr = fixed[3];
  const cn = fixed[4],
    anm = fixed[5],
    ann = fixed[6],
    anr = fixed[7];
  const cr = fixed[8],
    arm = fixed[9],
    arn = fixed[10],
    arr = fixed[11];
  const imm = fixed[12],
    imn = fixed[13],
    inn = fixed[14],
    imr = fixed[15],
    inr = fixed[16],
    irr = fixed[17];
  const pmm = fixed[18],
    pmn = fixed[19],
    pnn = fixed[20],
    pmr = fixed[21],
    pnr = fixed[22],
    prr = fixed[23];
  const meanV = fixed[24],
    meanZ = fixed[25],
    scaleV = fixed[26],
    scaleZ = fixed[27],
    perRate = fixed[28];
  const beta = fixed[29],
    gamma = fixed[30];
  const xi = node[0],
    value = node[1],
    e = 1 / node[2],
    c = node[3] * e;
  const originM = fixed[31] * xi + 10,
    originN = fixed[32] * xi + 10,
    curve = fixed[33] * xi * xi;
  const countM = cellsM.length / 12,
    countN = cellsN.length / 12;
  const densityM = countM / 20,
    densityN = countN / 20;
  const endM = countM - 1e-9,
    endN = countN - 1e-9;
  const half = 0.5 * irr * e * e,
    f3 = half * e;
  const rest = prr + node[4] * e - 3 * c * c,
    rest1 = -2 * prr - 3 * node[4] * e + 12 * c * c;
  // Selecting by factors of 0 and 1 keeps every operation warm for the optimizer, whichever state is free.
  const isX = fixed[34],
    isV = fixed[35],
    isZ = fixed[36],
    step = fixed[37],
    perStep = 1 / step;
  const stepV = isV * step * scaleV,
    stepZ = isZ * step * scaleZ;
  const originV = meanV + isV * scaleV * value,
    vByM = isX * scaleV,
    vByN = isZ * scaleV;
  const originZ = meanZ + isZ * scaleZ * value,
    zByN = (1 - isZ) * scaleZ;
  const perScore = (1 - isZ) * perRate,
    toPush = isZ * perRate;
  const perDivergence = -3 * perRate * scaleZ;
  let square = 0,
    g0 = 0,
    g1 = 0,
    g2 = 0,
    g3 = 0;
  let h00 = 0,
    h01 = 0,
    h02 = 0,
    h03 = 0,
    h11 = 0,
    h12 = 0,
    h13 = 0,
    h22 = 0,
    h23 = 0,
    h33 = 0;
  for (let j = 0; j < packed.length; j += 8) {
    let position = (packed[j + 1] + originM) * densityM;
    position = position < 0 ? 0 : position >= countM ? endM : position;
    let t = position - (position | 0);
    let at = 12 * (position | 0);
    const tm = cellsM[at] + t * (cellsM[at + 2] + t * (cellsM[at + 4] + t * cellsM[at + 6]));
    const em = cellsM[at + 1] + t * (cellsM[at + 3] + t * (cellsM[at + 5] + t * cellsM[at + 7]));
    const bendM = cellsM[at + 8] + t * cellsM[at + 10];
    const pullM = packed[j + 3] + bendM;
    const curveM = pmm + cellsM[at + 9] + t * cellsM[at + 11] - (bendM + pullM) * pullM;
    position = (packed[j + 2] + originN) * densityN;
    position = position < 0 ? 0 : position >= countN ? endN : position;
    t = position - (position | 0);
    at = 12 * (position | 0);
    const tn = cellsN[at] + t * (cellsN[at + 2] + t * (cellsN[at + 4] + t * cellsN[at + 6]));
    const en = cellsN[at + 1] + t * (cellsN[at + 3] + t * (cellsN[at + 5] + t * cellsN[at + 7]));
    const bendN = cellsN[at + 8] + t * cellsN[at + 10];
    const pullN = packed[j + 4] + bendN;
    const curveN = pnn + cellsN[at + 9] + t * cellsN[at + 11] - (bendN + pullN) * pullN;
    const sm = -em * pullM,
      sn = -en * pullN;

    let base = curve + packed[j + 6] + xi * packed[j + 7];
    base += 0.5 * (imm * em * em * curveM + inn * en * en * curveN) + imn * (pmn * em * en - sm * sn);
    base += (cm + amr * value + amm * tm + amn * tn) * sm + (cn + anr * value + anm * tm + ann * tn) * sn;
    let push = cr + arr * value + arm * tm + arn * tn - imr * sm - inr * sn;
    let baseSlope = amr * sm + anr * sn;
    let pushSlope = arr;
    const coupling = imr * pmr * em + inr * pnr * en;

    const v = originV + vByM * tm + vByN * tn;
    const z = originZ + zByN * tn;
    const toBase = perScore * sn;
    const yielding = z * (beta * Math.abs(v) * z + gamma * v * Math.abs(z));
    base += toBase * (v - z * yielding) + perDivergence * yielding;
    push += toPush * (v - z * yielding);
    if (r !== 0) {
      const v1 = v + stepV,
        z1 = z + stepZ;
      const above = z1 * (beta * Math.abs(v1) * z1 + gamma * v1 * Math.abs(z1));
      const rateSlope = (v1 - z1 * above - v + z * yielding) * perStep;
      baseSlope += toBase * rateSlope + perDivergence * (above - yielding) * perStep;
      pushSlope += toPush * rateSlope;
    }

    const p = packed[j + 5] + xi,
      once = p + c,
      twice = once + c;
    const f = base + e * (coupling - push * once) + half * (rest - p * (p + 3 * c));
    const f0 = baseSlope - e * once * pushSlope;
    const f1 = e * e * (push * twice - coupling) + f3 * (rest1 + p * (2 * p + 9 * c));
    const f2 = -3 * f3 * twice - e * e * push;
    const w = packed[j],
      wf = w * f,
      w0 = w * f0,
      w1 = w * f1,
      w2 = w * f2;
    square += wf * f;
    g0 += wf * f0;
    g1 += wf * f1;
    g2 += wf * f2;
    g3 += wf;
    h00 += w0 * f0;
    h01 += w0 * f1;
    h02 += w0 * f2;
    h03 += w0;
    h11 += w1 * f1;
    h12 += w1 * f2;
    h13 += w1;
    h22 += w2 * f2;
    h23 += w2;
    h33 += w;
  }
  out[0] = square;
  out[1] = 2 * g0;
  out[2] = 2 * g1;
  out[3] = 2 * g2;
  out[4] = 2 * g3 * f3;
  out[5] = 2 * h00;
  out[6] = out[9] = 2 * h01;
  out[7] = out[13] = 2 * h02;
  out[8] = out[17] = 2 * h03 * f3;
  out[10] = 2 * h11;
  out[11] = out[14] = 2 * h12;
  out[12] = out[18] = 2 * h13 * f3;
  out[15] = 2 * h22;
  out[16] = out[19] = 2 * h23 * f3;
  out[20] = 2 * h33 * f3 * f3;
}
