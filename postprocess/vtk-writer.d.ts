// vtk.js ships no types for its writers.
declare module '@kitware/vtk.js/IO/XML/XMLPolyDataWriter.js' {
  const writers: { newInstance(): { setBlockSize(bytes: number): void; write(surface: object): string } };
  export default writers;
}
