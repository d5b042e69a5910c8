/** Complex arithmetic for set-up code; hot loops keep real and imaginary parts in separate arrays. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function complex(re: number, im: number = 0): Complex {
  return { re, im };
}

export function polar(modulus: number, angle: number): Complex {
  return { re: modulus * Math.cos(angle), im: modulus * Math.sin(angle) };
}

export function plus(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const square = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / square, im: (a.im * b.re - a.re * b.im) / square };
}

export function modulus(a: Complex): number {
  return Math.hypot(a.re, a.im);
}

export function argument(a: Complex): number {
  return Math.atan2(a.im, a.re);
}
