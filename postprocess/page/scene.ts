// The geometry and the values that a report draws, packed into blocks.
import { constants, deflateSync } from 'node:zlib';
import { dot, minus, plus, scaled, WORLD } from '../../mesh/frame.ts';
import { boundsOf } from '../../mesh/points.ts';
import type { Fields } from '../../solver/problem.ts';
import { cached, pointsInGrid } from '../geometry.ts';
import type { OutputPlan, Plane } from '../outputs.ts';
import { channelsOf } from './channels.ts';
import type { ChannelInfo } from './data.ts';
import { Packer } from './packing.ts';
import { type Part, patchParts, type Placement, placePoints, planeParts } from './parts.ts';
import { slicePart } from './slice.ts';
import { traceStreamlines } from './streamlines.ts';

/** Values keep 15 bits: four decimal digits, as many as the page prints. */
const DROPPED_BITS = 9;
/** A smaller block is not worth zlib's time. */
const DEFLATE_ABOVE_BYTES = 1 << 20;

export interface Scene extends Placement { readonly parts: readonly Part[] }

const brief = (value: number): number => Number(value.toPrecision(4));

function planeName({ point, normal }: Plane, size: number): string {
  const axis = normal.findIndex((part) => Math.abs(part) === 1);
  if (axis >= 0) return `${'xyz'[axis]} = ${Math.abs(point[axis]) < 1e-4 * size ? 0 : brief(point[axis])}`;
  return `through (${point.map(brief).join(', ')}), normal (${normal.map(brief).join(', ')})`;
}

function sliceParts({ domain, slices }: OutputPlan, { centre, size }: Placement): Part[] {
  const isRequested = ({ normal }: Plane): boolean => slices.some((slice) =>
    Math.abs(dot(slice.normal, normal)) === 1 && Math.abs(dot(minus(slice.point, centre), normal)) < 1e-6 * size);
  const middles = WORLD.axes.map((normal) => ({ point: centre, normal })).filter((plane) => !isRequested(plane));
  return [...slices, ...middles].flatMap((plane, i) => slicePart(domain, plane, planeName(plane, size), i < slices.length) ?? []);
}

export const sceneOf = cached((plan: OutputPlan): Scene => {
  const { domain } = plan, { dimension } = domain.grid;
  const surfaces = dimension === 2 ? planeParts(domain) : patchParts(domain);
  const { min, max } = boundsOf(pointsInGrid(domain));
  const placement = { centre: scaled(plus(min, max), 0.5), size: Math.max(...minus(max, min).slice(0, dimension)) };
  return { ...placement, parts: dimension === 2 ? surfaces : [...surfaces, ...sliceParts(plan, placement)] };
});

/** The first byte says whether the rest is deflated. */
function block(packer: Packer): Uint8Array {
  const bytes = packer.bytes(), large = bytes.length > DEFLATE_ABOVE_BYTES;
  return Buffer.concat([Uint8Array.of(Number(large)), large ? deflateSync(bytes, { level: constants.Z_BEST_SPEED }) : bytes]);
}

export function geometryBlock(plan: OutputPlan): Uint8Array {
  const scene = sceneOf(plan), { dimension } = plan.domain.grid;
  const packer = new Packer();
  for (const { points, starts, corners } of scene.parts) {
    packer.reals(placePoints(points, dimension, scene), dimension);
    packer.ints(starts);
    packer.ints(corners, starts[1] ?? 1);
  }
  return block(packer);
}

export interface SceneFrame { readonly channels: readonly ChannelInfo[]; readonly block: Uint8Array }

export function frameOf(plan: OutputPlan, fields: Fields, time?: number): SceneFrame {
  const scene = sceneOf(plan), { grid } = plan.domain;
  const channels = channelsOf(plan, fields, time);
  const packer = new Packer();
  for (const { sites } of scene.parts) for (const channel of channels) packer.reals(channel.read(sites), 1, DROPPED_BITS);
  if (grid.dimension === 3 && fields.values.U) {
    const { points, starts, sites } = traceStreamlines(grid, fields, scene.size);
    packer.reals(placePoints(points, 3, scene), 3, DROPPED_BITS);
    packer.ints(starts);
    for (const channel of channels) packer.reals(channel.read(sites), 1, DROPPED_BITS);
  }
  return { channels: channels.map(({ info }) => info), block: block(packer) };
}
