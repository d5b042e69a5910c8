// Small files in each format, written from one made-up motion so that every test knows the right answer.

/** 60 samples of a decaying wave that peaks near 1. */
export const WAVE = Array.from({ length: 60 }, (_, i) =>
  Number((Math.sin(0.35 * i + 0.2) * Math.exp(-i / 50)).toFixed(4)),
);

export const rows = (values, perRow, format) =>
  Array.from({ length: Math.ceil(values.length / perRow) }, (_, row) =>
    values
      .slice(row * perRow, (row + 1) * perRow)
      .map(format)
      .join(""),
  );
export const fixed = (width, digits) => (value) => value.toFixed(digits).padStart(width);
const exponential = (width, digits) => (value) => value.toExponential(digits).toUpperCase().padStart(width);
const scale = (factor) => WAVE.map((value) => value * factor);
const peak = Math.max(...WAVE.map(Math.abs));
export const text = (...lines) => `${lines.flat(9).join("\n")}\n`;
export const timed = (separator, dt = 0.02) => WAVE.map((value, i) => `${(i * dt).toFixed(3)}${separator}${value}`);

export const peer = ({
  quantity = "ACCELERATION TIME SERIES IN UNITS OF G",
  count = "NPTS=     60, DT=   .0200 SEC,",
  values = WAVE,
} = {}) =>
  text(
    "PEER NGA STRONG MOTION DATABASE RECORD",
    "Nowhere, 1/2/2003, Town Hall, 90",
    quantity,
    count,
    rows(values, 5, exponential(15, 6)),
  );

export const esm = ({ type = "ACCELERATION", units = "cm/s^2" } = {}) =>
  text(
    ["EVENT_NAME: NOWHERE", "STATION_CODE: TOWN", "VS30_M/S: ", "SAMPLING_INTERVAL_S: 0.020000", "NDATA: 60"],
    ["STREAM: HNE", `UNITS: ${units}`, `PGA_CM/S^2: ${-peak}`, `DATA_TYPE: ${type}`, "USER5: "],
    WAVE.map(fixed(0, 6)),
  );

export const knet = () =>
  text(
    [
      "Origin Time       2003/01/02 03:04:00",
      "Station Code      TWN001",
      "Sampling Freq(Hz) 20Hz",
      "Duration Time(s)  3",
    ],
    ["Dir.              2", "Scale Factor      2(gal)/20000", "Memo.             "],
    rows(
      scale(1e4).map((count) => count + 5000),
      8,
      fixed(9, 0),
    ),
  );

export const smc = ({ kind = "2 CORRECTED ACCELEROGRAM", rate = 50, values = WAVE } = {}) =>
  text(
    [
      kind,
      "*",
      "TWN0A",
      "     2003  01  02    0304 Nowhere",
      "*",
      "station = Town Hall   component=    360",
      "*",
      "*",
      "*",
      "*",
      "*",
    ],
    rows(
      Array.from({ length: 48 }, (_, i) => ({ 15: 2, 16: values.length })[i] ?? -32768),
      8,
      fixed(10, 0),
    ),
    rows(
      Array.from({ length: 50 }, (_, i) => (i === 1 ? rate : 1.7e38)),
      5,
      exponential(15, 7),
    ),
    ["| 1 2 3", "|"],
    rows(values, 8, exponential(10, 4)),
  );

/** The second channel is so strong that its fields touch with no sign between them. */
export const csmip = () =>
  text(
    [1, 900].map((factor, i) => [
      `Corrected accelerogram   12345-A0001-03002.01       Chan  ${i + 1}:  90 Deg     from`,
      "Uncorrected Accelerogram Data             Processed: 01/03/03",
      `Chan  ${i + 1}: ${i === 0 ? " 90 Deg" : "Up"}`,
      `Peak acceleration = ${(factor * peak).toFixed(3)}    cm/sec/sec  at   .080   sec.`,
      "    1  10012345    3",
      "    60 points of accel data equally spaced at  .020 sec, in cm/sec2. (8f10.6)",
      rows(scale(factor), 8, (value) => value.toFixed(value <= -100 ? 5 : 6).padStart(10)),
      "    60 points of veloc data equally spaced at  .020 sec, in cm/sec.  (8f10.7)",
      rows(scale(0.1), 8, fixed(10, 7)),
      `/&  ----------  End of data for channel  ${i + 1}  ----------`,
    ]),
  );

export const cosmos = ({ title = "Corrected acceleration", units = "cm/sec2(04)" } = {}) =>
  text(
    [`${title}    (Format v01.20 with 13 text lines)`, "Sta Chan   1: 90 Deg (Rcrdr Chan  1)"],
    " 100 Real-header values follow on  20 lines, Format= (5F15.6)",
    rows(
      Array.from({ length: 100 }, (_, i) => (i === 61 ? 20 : -999)),
      5,
      fixed(15, 6),
    ),
    ['   1 Comment line(s) follow, each starting with a "|":', "| none"],
    `      60 acceleration pts, approx    1 secs, units=${units},Format=(1E15.6)`,
    WAVE.map(exponential(15, 6)),
    "End-of-data for Chan 1",
  );

export const geonet = () =>
  text(
    [1e4, -2e4].map((factor, i) => [
      ["Corrected accelerogram 20030102_030400_TOWN GNS Science", "Number of points    60    Duration   1.18 sec"],
      ["Instrument corrected data at 0.020 sec intervals", `Component ${["N00E", "Up"][i]}`],
      `Acceleration:  peak ${(factor * peak).toFixed(1)} mm/s/s at   0.08 sec`,
      rows(
        Array.from({ length: 40 }, (_, j) => (j >= 33 && j <= 35 ? 60 : 0)),
        10,
        fixed(8, 0),
      ),
      rows(new Array(60).fill(0), 10, fixed(8, 2)),
      [factor, 10, 1].map((size) => rows(scale(size), 10, fixed(8, 1))),
    ]),
  );

export const cwb = () =>
  text(
    ["#Earthquake Information", "", "#StationCode: TWN", "#RecordLength(sec): 1.2", "#SampleRate(Hz): 50"],
    ["#AmplitudeUnit:  gal. DCoffset(corr)", "#DataSequence: Time U(+); N(+); E(+)", "#Data: 4F10.3"],
    WAVE.map((value, i) => [i * 0.02, 10 * value, 20 * value, -30 * value].map(fixed(10, 3)).join("")),
  );

export const csv = () => text("time (s),acc (g)", timed(","));

export const deepsoil = () => text("60 0.02", timed("  "));

export const shake = () =>
  text(
    '"Nowhere Eqk","Town Hall","H1_90","init. vel:"," .307 c/s","disp: -0.016 cm"',
    '"Total No. of Points :",60,"@ DT =",.02',
    `"Peak Acceleration (g) =",${peak},"@ Time (sec) :",.08`,
    rows(WAVE, 8, fixed(10, 6)),
  );

export const itaca = () =>
  text(
    ["Event Date & Time      : 2003-01-02 03:04:00", "Orientation            : NS", "Time Increment (s)     : 0.02"],
    ["Number of Data         : 60", "Accelaration time series in m/s/s"],
    rows(WAVE, 5, exponential(13, 7)),
  );

export const SPECIMENS = { peer, esm, knet, smc, csmip, cosmos, geonet, cwb, csv, deepsoil, shake, itaca };
