import loadModule from "@jitl/quickjs-wasmfile-release-sync/emscripten-module";
import { QuickJSFFI } from "@jitl/quickjs-wasmfile-release-sync/ffi";
import wasm from "@jitl/quickjs-wasmfile-release-sync/wasm";
import { QuickJSWASMModule } from "quickjs-emscripten-core";
import { lazy } from "../base/collections.ts";
import { Engine } from "./engine.ts";

/** QuickJS for a bundle that has it inside, as the playground and the extension do. It is compiled on first use. */
export const loadBundledEngine = lazy(
  (): Engine => new Engine({ QuickJSWASMModule, QuickJSFFI, loadModule, wasm }),
);
