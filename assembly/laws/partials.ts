// A law is an unmanaged class laid over its parameters, each stored twice to fill a v128. It sees an element's
// deformation x, its rate v, and up to two internal variables z and w, and it defines only the methods it needs:
//
//   force(x, v, z)              always
//   partials(x, v, z, w, out)   the derivatives that are not zero; a law without them cannot be differentiated
//   rateZ(v, z, w), rateW(v, z) the rates of its internal variables
//   settle(z)                   a projection applied to z after each sub-step
//   pace(x, v, w)               1/h for the longest sub-step h that is still trustworthy in this state

/** A law's partial derivatives at two points. `zByV` is ∂ż/∂v, and so on. */
@unmanaged
export class Partials {
  forceByX: v128;
  forceByV: v128;
  forceByZ: v128;
  zByV: v128;
  zByZ: v128;
  zByW: v128;
  wByV: v128;
  wByZ: v128;
}

export const PARTIALS_BYTES: usize = 128;

/** The same memory read for one point: lay it at the `Partials`, or 8 bytes on for the second point. */
@unmanaged
export class PointPartials {
  forceByX: f64;
  skip0: f64;
  forceByV: f64;
  skip1: f64;
  forceByZ: f64;
  skip2: f64;
  zByV: f64;
  skip3: f64;
  zByZ: f64;
  skip4: f64;
  zByW: f64;
  skip5: f64;
  wByV: f64;
  skip6: f64;
  wByZ: f64;
}
