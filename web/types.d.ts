// Types for scripts/lint, which checks the page's and the reports' scripts with tsc.

// What the library of tsc 4.8 lacks.
interface Array<T> {
  findLast(test: (item: T) => unknown): T|undefined;
  findLastIndex(test: (item: T) => unknown): number;
}
declare class DecompressionStream extends TransformStream {
  constructor(format: string);
}

// What Emscripten gives to worker.js and host.js.
declare function createEngine(module: object): Promise<any>;
declare function addToLibrary(functions: object): void;
declare function UTF8ToString(pointer: number): string;
declare const Module: {
  onProgress(seconds: number, phase: string, objective: number, bound: number): void;
  isStopWanted(): boolean;
};
