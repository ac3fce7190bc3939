// Inverses of small tensors. Cofactors would cancel to nothing on a long cell that is turned against the axes.
import { addScaled, dot, outer, scale, tensor, transpose, vec, type Real, type Tensor, type Vec } from '../language.ts';

export function identity(): Tensor {
  return tensor(vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1));
}

/** Whether the kernel is compiled for three dimensions: in 2D, z is always zero. */
function isSolid(): boolean {
  return identity().z.z > 0;
}

/** Of a symmetric positive tensor, by elimination. */
export function symmetricInverse(m: Tensor): Tensor {
  const yx = m.y.x / m.x.x;
  const zx = m.z.x / m.x.x;
  const yy = m.y.y - yx * m.y.x;
  const zy = (m.z.y - zx * m.y.x) / yy;
  const first = vec(1, 0, 0);
  const second = vec(-yx, 1, 0);
  const third = vec(yx * zy - zx, -zy, 1);
  const plane = addScaled(scale(outer(first, first), 1 / m.x.x), outer(second, second), 1 / yy);
  return isSolid() ? addScaled(plane, outer(third, third), 1 / (m.z.z - zx * m.z.x - zy * zy * yy)) : plane;
}

/** The part of `a` that is normal to `b`. The second pass removes what rounding left of the first. */
function normalTo(a: Vec, b: Vec): Vec {
  const size2 = dot(b, b);
  const reciprocal = size2 > 0 ? 1 / size2 : 0;
  const once = addScaled(a, b, -dot(a, b) * reciprocal);
  return addScaled(once, b, -dot(once, b) * reciprocal);
}

/** The vector whose product with `a` is one, and with the other two zero. */
function dual(a: Vec, b: Vec, c: Vec): Vec {
  const normal = normalTo(normalTo(a, c), normalTo(b, c));
  const size2 = dot(normal, normal);
  return scale(normal, size2 > 0 ? 1 / size2 : 0);
}

export function inverse(m: Tensor): Tensor {
  return transpose(tensor(dual(m.x, m.y, m.z), dual(m.y, m.z, m.x), dual(m.z, m.x, m.y)));
}

/** Whether every eigenvalue's real part is above `least`, by Routh and Hurwitz. Stretching a cell does not change that. */
export function eigenvaluesExceed(whole: Tensor, least: Real): boolean {
  const m = addScaled(whole, identity(), -least);
  // A plane tensor has no third eigenvalue to judge.
  const zz = dot(whole.z, whole.z) > 0 ? m.z.z : 1.0;
  const xy = m.x.x * m.y.y - m.x.y * m.y.x;
  const yz = m.y.y * zz - m.y.z * m.z.y;
  const minors = xy + yz + m.x.x * zz - m.x.z * m.z.x;
  const determinant = m.x.x * yz - m.x.y * (m.y.x * zz - m.y.z * m.z.x) + m.x.z * (m.y.x * m.z.y - m.y.y * m.z.x);
  const trace = m.x.x + m.y.y + zz;
  return trace > 0 && determinant > 0 && trace * minors > determinant;
}
