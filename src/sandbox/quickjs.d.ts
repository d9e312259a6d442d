/** The bundler puts the file's bytes here. */
declare module "@jitl/quickjs-wasmfile-release-sync/wasm" {
  const bytes: Uint8Array;
  export default bytes;
}

/** The package's own declaration reads as CommonJS, but a browser gets an ES module. */
declare module "@jitl/quickjs-wasmfile-release-sync/emscripten-module" {
  import type { EmscriptenModuleLoader, QuickJSEmscriptenModule } from "quickjs-emscripten-core";

  const loadModule: EmscriptenModuleLoader<QuickJSEmscriptenModule>;
  export default loadModule;
}
