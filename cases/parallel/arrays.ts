// Visits every array of the solver's results, in the same order on each rank, and says what its items are.
import type { Places } from '../../mesh/parallel/piece.ts';
import type { Fields, SolverState } from '../../solver/problem.ts';
import { mapValues } from '../records.ts';

export type Numbers = Float64Array | Float32Array;
export type Visitor = (values: Numbers, over: keyof Places) => Numbers;

function mapTree(tree: unknown, key: string, visit: Visitor): unknown {
  if (ArrayBuffer.isView(tree)) return visit(tree as Numbers, key === 'cells' || key === 'gradient' ? 'cells' : 'boundary');
  if (typeof tree !== 'object' || tree === null) return tree;
  return mapValues(tree as Record<string, unknown>, (branch, name) => mapTree(branch, name, visit));
}

/** A field's `cells` and `gradient` are per cell; every other array is per boundary face. */
export const mapFields = (fields: Fields, visit: Visitor): Fields =>
  ({ ...mapTree({ ...fields, values: {} }, '', (values) => visit(values, 'boundary')) as Fields, values: mapTree(fields.values, '', visit) as Fields['values'] });

export const mapState = ({ numbers, cells, faces }: SolverState, visit: Visitor): SolverState => ({
  numbers,
  cells: mapValues(cells, (values) => visit(values, 'cells') as Float64Array),
  faces: mapValues(faces, (values) => visit(values, 'faces') as Float64Array),
});
