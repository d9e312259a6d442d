import loadModule from "@jitl/quickjs-wasmfile-release-sync/emscripten-module";
import { QuickJSFFI } from "@jitl/quickjs-wasmfile-release-sync/ffi";
import wasm from "@jitl/quickjs-wasmfile-release-sync/wasm";
import { QuickJSWASMModule } from "quickjs-emscripten-core";
import { lazy } from "../../src/base/collections.ts";
import { Engine } from "../../src/sandbox/engine.ts";

/** QuickJS, for functions in JavaScript. It is compiled on first use. */
export const loadEngine = lazy((): Engine => new Engine({ QuickJSWASMModule, QuickJSFFI, loadModule, wasm }));
