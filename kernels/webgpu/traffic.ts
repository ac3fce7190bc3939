/** Running totals of all that a device has asked of the GPU. */
export class Traffic {
  dispatches = 0;
  submits = 0;
  readBacks = 0;
  bytesRead = 0;
  /** Array contents. */
  bytesWritten = 0;
  /** The offsets and numbers that launches take. */
  argumentBytes = 0;
  buffers = 0;
  bindGroups = 0;
  pipelines = 0;

  /** What has been added since `earlier` was copied from these totals. */
  since(earlier: Readonly<Counts>): Counts {
    const added: Counts = { ...this };
    for (const key of Object.keys(added) as (keyof Counts)[]) added[key] -= earlier[key];
    return added;
  }
}

export type Counts = Omit<Traffic, 'since'>;
