// The scalars that a report can show, and how each is read at a set of sites.
import type { Domain } from '../../mesh/domain.ts';
import type { Grid } from '../../mesh/grid.ts';
import type { Fields, SolvedField } from '../../solver/problem.ts';
import { vorticity } from '../derived.ts';
import { errorQuantity } from '../fields-file.ts';
import type { CellQuantity } from '../interpolate.ts';
import type { OutputPlan } from '../outputs.ts';
import { sampleLimits } from '../sample.ts';
import type { ChannelInfo } from './data.ts';
import type { Sites } from './parts.ts';

export interface Channel { readonly info: ChannelInfo; read(sites: Sites): Float32Array }

function readComponent({ dimension }: Grid, field: SolvedField, component: number, sites: Sites): Float32Array {
  const { components, gradient, boundary } = field;
  const { cells, offsets, firstBoundaryFace } = sites;
  const out = new Float32Array(cells.length);
  if (firstBoundaryFace !== undefined) {
    for (let i = 0; i < out.length; i++) out[i] = boundary[(firstBoundaryFace + i) * components + component];
    return out;
  }
  for (let i = 0; i < out.length; i++) {
    let value = field.cells[cells[i] * components + component];
    for (let axis = 0; offsets && axis < dimension; axis++) {
      value += gradient[(cells[i] * dimension + axis) * components + component] * offsets[3 * i + axis];
    }
    out[i] = value;
  }
  return out;
}

/** Signed in 2D, where it has one component. In 3D, its magnitude. */
function readVorticity({ dimension }: Grid, velocity: SolvedField, { cells }: Sites): Float32Array {
  const out = new Float32Array(cells.length);
  for (let i = 0; i < out.length; i++) {
    const z = vorticity(velocity, dimension, cells[i], 2);
    out[i] = dimension === 2 ? z : Math.sqrt(vorticity(velocity, 3, cells[i], 0) ** 2 + vorticity(velocity, 3, cells[i], 1) ** 2 + z * z);
  }
  return out;
}

/** Signed for a scalar. For a vector, its magnitude. */
function readError({ cells: error, components }: CellQuantity, { cells }: Sites): Float32Array {
  const out = new Float32Array(cells.length);
  for (let i = 0; i < out.length; i++) {
    let squared = 0;
    for (let at = cells[i] * components; at < (cells[i] + 1) * components; at++) squared += error[at] * error[at];
    out[i] = components === 1 ? error[cells[i]] : Math.sqrt(squared);
  }
  return out;
}

/** The world axis along which a grid axis runs, or its number in a tilted plane. */
const axisName = ({ frame }: Domain, axis: number): string => 'xyz'[frame.axes[axis].indexOf(1)] ?? `${axis + 1}`;

export function channelsOf(plan: OutputPlan, fields: Fields, time?: number): Channel[] {
  const { domain } = plan, { grid } = domain;
  const channels = Object.entries(fields.values).flatMap(([name, field]): Channel[] => {
    const [low, high] = sampleLimits(domain, name, field);
    const role = name === 'U' ? 'velocity' : name === 'p' ? 'pressure' : 'scalar';
    return Array.from({ length: field.components }, (_, component) => ({
      info: { name: field.components === 1 ? name : name + axisName(domain, component), role },
      read(sites): Float32Array {
        const values = readComponent(grid, field, component, sites);
        return role === 'scalar' && sites.offsets ? values.map((value) => Math.min(high, Math.max(low, value))) : values;
      },
    }));
  });
  const { U } = fields.values;
  if (U) channels.push({ info: { name: 'Vorticity', role: 'vorticity' }, read: (sites) => readVorticity(grid, U, sites) });
  const error = errorQuantity(plan, fields, time);
  if (error) channels.push({ info: { name: `Error in ${plan.exact!.field}`, role: 'error' }, read: (sites) => readError(error, sites) });
  return channels;
}
